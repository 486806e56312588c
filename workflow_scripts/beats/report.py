"""Write the report on the beat model, its figures, and the counts behind them."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.holter.beats.study.report import build_report
    from rhythmlab.holter.beats.study.summary import comparison_rows, summary_of
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.records.database import open_database
    from rhythmlab.reports.comparison import write_comparison
    from rhythmlab.reports.page import write_report
    from rhythmlab.spreadsheet import write_csv

    scores = pd.concat(map(read_table, input["scores"]), ignore_index=True)
    external = pd.concat([pd.DataFrame(), *map(read_table, input["external"])], ignore_index=True)
    summary = summary_of(scores, external)
    databases = [open_database(folder) for folder in input["records"]]
    report = build_report(scores, summary, databases, params["provenance"])
    write_table(scores, output["scores"], {"simulated": report.simulated})
    write_csv(summary.round(4).assign(simulated=report.simulated), output["summary"])
    write_comparison(comparison_rows(summary), output["comparison"], simulated=report.simulated)
    write_report(report, output, cache)


if __name__ == "__main__":
    run_cached(main)
