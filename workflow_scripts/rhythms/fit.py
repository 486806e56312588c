"""Add the weights of the waves to each seed's trees, test by patient, and write the first model."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import json

    import pandas as pd

    from rhythmlab.holter.rhythms.irregularity import IRREGULARITY_MEASURES
    from rhythmlab.holter.rhythms.model_file import save_af_model
    from rhythmlab.holter.rhythms.study.cases import read_cases
    from rhythmlab.holter.rhythms.study.evaluation import train_and_test
    from rhythmlab.holter.trees import Trees
    from rhythmlab.parquet import write_table
    from rhythmlab.records.copies.patients import refuse_copies_between
    from rhythmlab.records.database import open_database

    databases = [open_database(folder) for folder in input["records"]]
    sides = [[database] for database in databases]
    refuse_copies_between(sides, "rhythms would train on one and test on the other")
    cases = [case for path in input["cases"] for case in read_cases(path)]
    results = []
    for path, seed in zip(input["trees"], params["seeds"], strict=True):
        trees = Trees.from_plain(json.loads(path.read_bytes()), len(IRREGULARITY_MEASURES))
        protocol = params["folded"], params["folds"], seed
        results.append(train_and_test(trees, params["trees_from"], cases, *protocol))
    models, scores = zip(*results, strict=True)
    save_af_model(models[0], output["model"])
    simulated = any(database.simulated for database in databases)
    write_table(pd.concat(scores, ignore_index=True), output["scores"], {"simulated": simulated})


if __name__ == "__main__":
    run_cached(main)
