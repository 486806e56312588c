"""Train the detector on every patient."""

from dataclasses import replace

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import numpy as np

    from rhythmlab.holter.windows.model import save_model
    from rhythmlab.holter.windows.training import Corpus
    from rhythmlab.parquet import read_table

    windows = read_table(input["windows"])
    everyone = np.ones(len(windows), dtype=bool)
    model = Corpus(windows).train(everyone, params["specificity"], params["seed"]).model
    save_model(replace(model, trained_on=tuple(params["trained_on"])), output["model"])


if __name__ == "__main__":
    run_cached(main)
