"""Train the sweep's SVM on one combination as a live detector computes it, and test it too."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.dsp.signal_files import Lead
    from rhythmlab.experiment.protocols import study_splits
    from rhythmlab.features.catalogue import entry_in
    from rhythmlab.holter.windows.additive_scorer import Memory
    from rhythmlab.holter.windows.combination import Combination
    from rhythmlab.holter.windows.model import Model, load_model, save_model
    from rhythmlab.holter.windows.record_tables import record_table
    from rhythmlab.holter.windows.study.protocols import BY_PATIENT
    from rhythmlab.holter.windows.study.validation import combination_scores
    from rhythmlab.learning.learners import svm_settings
    from rhythmlab.learning.split_tables import splits_of
    from rhythmlab.learning.svm.model import fit
    from rhythmlab.parquet import write_table
    from rhythmlab.records.database import open_database
    from rhythmlab.records.study_channels import chosen_channels

    features, settings = tuple(params["features"]), params["settings"]
    entries = [entry_in(cache.functions[name]["file"], name) for name in features]
    databases = [open_database(folder) for folder in input["records"]]
    tables = [
        record_table(
            database,
            Lead(record, chosen_channels(database, record, params["channel"])[0]),
            combination=Combination(entries, settings),
        )
        for database in databases
        for record in database.records
    ]
    windows = pd.concat([table for table in tables if len(table)], ignore_index=True)
    splits = splits_of(windows, study_splits(windows, **params["splits"]), BY_PATIENT)

    svm, readable = svm_settings(params["svm"]), windows[~windows["fatal"]]
    classifier = fit(readable[list(features)], readable["label"], svm)
    trained_on = tuple(params["trained_on"])
    model = Model(features, classifier, 0.0, Memory(), trained_on, settings, tuple(entries))
    save_model(model, output["model"])
    # A feature that gives other values each time is refused now, and not at its first use.
    load_model(output["model"], [entry.path for entry in entries])
    notes = {"simulated": any(database.simulated for database in databases)}
    write_table(combination_scores(windows, features, splits, svm), output["scores"], notes)


if __name__ == "__main__":
    run_cached(main)
