"""Write the report, with its tables, figures and comparison with the paper."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached

TABLES = (
    "counts", "ranking", "subsets", "finalists", "scores", "intervals", "curves", "variants",
    "errors",
)  # fmt: skip


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.parquet import read_table
    from rhythmlab.records.database import open_database
    from rhythmlab.reports.comparison import write_comparison
    from rhythmlab.reports.page import write_report
    from rhythmlab.studies.li2014.report.comparison import comparison_rows
    from rhythmlab.studies.li2014.report.page import study_report
    from rhythmlab.studies.li2014.report.results import Results

    leads = read_table(input["features"], ["database", "record", "channel"])
    results = Results(
        params["provenance"]["config"],
        [open_database(folder) for folder in input["records"]],
        leads.drop_duplicates(),
        **{name: read_table(input[name]) for name in TABLES},
    )
    write_report(study_report(results, params["provenance"]), output, cache)
    rows = comparison_rows(results)
    write_comparison(rows, output["comparison"], simulated=results.simulated)


if __name__ == "__main__":
    run_cached(main)
