"""Write the study's report, its comparison with the paper and the beats of the first draw."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.records.database import open_database
    from rhythmlab.reports.comparison import write_comparison
    from rhythmlab.reports.page import write_report
    from rhythmlab.studies.liu2013 import scores
    from rhythmlab.studies.liu2013.comparison import comparison_rows, paper_tables
    from rhythmlab.studies.liu2013.report.page import build_report
    from rhythmlab.studies.liu2013.study import Run

    database = open_database(input["records"])
    runs = dict(zip(params["runs"], map(Run.read, input["runs"]), strict=True))
    overall = {name: scores.overall(run.beats) for name, run in runs.items()}
    tables = paper_tables(runs["paper"].beats)

    beats = pd.concat(runs[name].beats.assign(protocol=name) for name in ("paper", "inter_patient"))
    first = beats.loc[
        beats["draw"] == 0, ["protocol", "record", "sample", "reference", "predicted"]
    ]
    write_table(first, output["beats"], {"simulated": database.simulated})
    rows = comparison_rows(overall["paper"], tables)
    write_comparison(rows, output["comparison"], simulated=database.simulated)
    templates = read_table(input["templates"])
    report = build_report(runs, overall, tables, templates, database, params["provenance"])
    write_report(report, output, cache)


if __name__ == "__main__":
    run_cached(main)
