"""Give Count2 with Leakage its intervals by patient, on the held-out folds."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.learning.intervals import score_of_one
    from rhythmlab.learning.patient_errors import PatientErrors
    from rhythmlab.learning.record_errors import error_points, most_errors
    from rhythmlab.learning.shards import BY_PATIENT, errors_frame
    from rhythmlab.learning.split_tables import RECORD, sweep_of
    from rhythmlab.learning.svm.settings import SvmSettings
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.studies.li2014.names import PAIR
    from rhythmlab.studies.li2014.protocols import FOLDS
    from rhythmlab.studies.li2014.tables import read_inputs

    windows, splits = read_inputs(input, params["window_s"])
    patients = read_table(input["segments"], [*RECORD, "patient"]).drop_duplicates()
    windows = windows.merge(patients, on=RECORD)
    folds = splits[splits["protocol"] == FOLDS].assign(protocol=BY_PATIENT)
    sweep = sweep_of(windows, folds, [BY_PATIENT], PAIR)
    fits = sweep.results(PAIR, [BY_PATIENT], SvmSettings(**params["svm"]), cache, by_unit=True)
    points = error_points(fits.error_counts, most_errors(sweep.protocols[BY_PATIENT]))
    errors = errors_frame({PAIR: points}, windows[RECORD].drop_duplicates())
    intervals = score_of_one(PatientErrors.of(errors, windows, folds), params["seed"])
    write_table(intervals, output["intervals"])


if __name__ == "__main__":
    run_cached(main)
