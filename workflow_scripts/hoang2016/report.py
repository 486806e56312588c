"""Write the study's report and its comparison with the paper."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.parquet import read_table
    from rhythmlab.records.database import open_database
    from rhythmlab.reports.comparison import write_comparison
    from rhythmlab.reports.page import write_report
    from rhythmlab.studies.hoang2016.paper_protocol import comparison
    from rhythmlab.studies.hoang2016.report.page import build_report
    from rhythmlab.studies.hoang2016.report.results import Results

    results = Results(
        databases=[open_database(folder) for folder in input["records"]],
        cohort=params["cohort"],
        provenance=params["provenance"],
        **{name: read_table(path) for name, path in input.items() if name != "records"},
    )
    write_report(build_report(results), output, cache)
    rows = comparison(results.scores)
    write_comparison(rows, output["comparison"], simulated=results.simulated)


if __name__ == "__main__":
    run_cached(main)
