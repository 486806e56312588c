"""Write the study's report and its comparison with published figures."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.parquet import read_table
    from rhythmlab.records.database import open_database
    from rhythmlab.reports.comparison import write_comparison
    from rhythmlab.reports.page import write_report
    from rhythmlab.studies.prediction.report.page import build_report
    from rhythmlab.studies.prediction.report.results import Results
    from rhythmlab.studies.prediction.report.scores import beside_published

    results = Results(
        database=open_database(input["records"]),
        provenance=params["provenance"],
        **{name: read_table(path) for name, path in input.items() if name != "records"},
    )
    write_report(build_report(results), output, cache)
    rows = beside_published(results)[["figure", "published", "measured"]].itertuples(index=False)
    write_comparison(rows, output["comparison"], simulated=results.database.simulated)


if __name__ == "__main__":
    run_cached(main)
