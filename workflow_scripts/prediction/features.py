"""Measure the windows before each onset, and those that the checks take instead."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.features.catalogue import entry_in
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.studies.prediction.plan import KIND
    from rhythmlab.studies.prediction.series import series_in
    from rhythmlab.studies.prediction.windows import features_table

    cohort, series = read_table(input["series"]), series_in(read_table(input["intervals"]))
    cohort = cohort[cohort["left_out"] == ""]
    extra = [entry_in(cache.functions[name]["file"], name, KIND) for name in params["extra"]]

    def measured(ends_s: pd.Series) -> pd.DataFrame:
        return features_table(cohort.loc[ends_s.index], series, ends_s, params["window_s"], extra)

    by_lead = {ahead_s: measured(cohort["onset_s"] - ahead_s) for ahead_s in params["ahead_s"]}
    write_table(pd.concat(by_lead, names=["ahead_s"]).reset_index("ahead_s"), output["features"])
    write_table(measured(cohort["duration_s"]), output["leaky"])
    controls = cohort.index[cohort["label"] == 0]
    write_table(measured(pd.Series(params["window_s"], controls)), output["control_starts"])


if __name__ == "__main__":
    run_cached(main)
