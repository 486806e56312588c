"""Train one model on one split, and score its test windows."""

import os

from rhythmlab.store.content import digest_of, file_digest
from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import numpy as np

    from rhythmlab.parquet import read_table

    training = params["training"]
    if not training["gpus"]:
        os.environ["CUDA_VISIBLE_DEVICES"] = ""  # Any GPU here is another job's.

    splits = read_table(input["splits"])
    split = splits[
        (splits["protocol"] == params["protocol"]) & (splits["split"] == params["split"])
    ]
    windows = read_table(input["segments"], ["database", "record", "label"])
    roles = windows.merge(split, how="left", on=["database", "record"], validate="many_to_one")
    labels = windows["label"].to_numpy()
    is_training, is_tested = (roles["role"].eq(role).to_numpy(bool) for role in ("train", "test"))

    def train() -> bytes:
        from rhythmlab.experiment.models.training import Model

        model = Model(
            f"models.{params['model']}",
            training["spec"],
            {name: function["file"] for name, function in cache.functions.items()},
            training["seed"],
            params["threads"],
            uses_torch="torch" in training["libraries"],
        )
        samples = np.load(input["samples"], allow_pickle=False)
        return model.decisions(samples, labels, is_training, is_tested).astype("<f8").tobytes()

    # Not the model's name or the other splits, which may change without a new fit.
    rows = digest_of([each.tolist() for each in (labels, is_training, is_tested)])
    code = {name: function["code"] for name, function in cache.functions.items()}
    decisions = cache.cached([file_digest(input["samples"]), rows, training, code], train)
    np.save(output["decisions"], np.frombuffer(decisions, "<f8"))


if __name__ == "__main__":
    run_cached(main)
