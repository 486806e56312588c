"""Write the report on the AF model, and its figures."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.holter.rhythms.study.report import build_report
    from rhythmlab.holter.rhythms.study.summary import summary_of
    from rhythmlab.parquet import read_table
    from rhythmlab.records.database import open_database
    from rhythmlab.reports.page import write_report
    from rhythmlab.spreadsheet import write_csv

    scores = read_table(input["scores"])
    summary = summary_of(scores)
    databases = [open_database(folder) for folder in input["records"]]
    report = build_report(scores, summary, params["folded"], databases, params["provenance"])
    write_csv(summary.round(4).assign(simulated=report.simulated), output["summary"])
    write_report(report, output, cache)


if __name__ == "__main__":
    run_cached(main)
