"""Join the measured windows, and split their patients as the main study does."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.protocols import study_splits
    from rhythmlab.holter.windows.record_tables import joined
    from rhythmlab.learning.label_checks import warn_of_databases_without_va
    from rhythmlab.parquet import write_table
    from rhythmlab.records.copies.patients import open_together

    windows = joined(input["batches"])
    same_patients = open_together(input["records"])[0].same_patients
    windows["patient"] = windows["patient"].replace(same_patients)
    warn_of_databases_without_va(windows)
    write_table(windows, output["windows"])
    write_table(study_splits(windows, **params["splitting"]), output["splits"])


if __name__ == "__main__":
    run_cached(main)
