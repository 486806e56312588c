"""Write the detector's report, and its comparison with the best published figures."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.holter.windows.study.comparison import comparison_rows
    from rhythmlab.holter.windows.study.report.page import build_report
    from rhythmlab.parquet import read_table
    from rhythmlab.records.copies.patients import open_together
    from rhythmlab.reports.comparison import write_comparison
    from rhythmlab.reports.page import write_report

    scores, predicted, counts = (
        read_table(input[name]) for name in ("scores", "predictions", "episodes")
    )
    databases = open_together(input["records"])
    external = pd.concat(map(read_table, input["external"])) if input.get("external") else None
    report = build_report(scores, predicted, counts, external, databases, params["provenance"])
    write_comparison(comparison_rows(scores), output["comparison"], simulated=report.simulated)
    write_report(report, output, cache)


if __name__ == "__main__":
    run_cached(main)
