"""Write the main study's report, with its tables, figures and comparison with the paper."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.methods.page import write_methods
    from rhythmlab.experiment.report.outcome import outcome_fields
    from rhythmlab.parquet import read_table
    from rhythmlab.reports.comparison import write_comparison
    from rhythmlab.reports.page import write_report
    from rhythmlab.reports.pictures import read_picture
    from rhythmlab.studies.cheng2017.published import comparison
    from rhythmlab.studies.cheng2017.report.outcome import PaperOutcome
    from rhythmlab.studies.cheng2017.report.page import study_report

    outcome = PaperOutcome(
        **outcome_fields(input),
        **params["described"],
        **{name: read_table(input[name]) for name in ("gains", "matched", "cited")},
        pictures={
            file.stem: read_picture(file.parent, file.stem)
            for file in input["pictures"].glob("*.png")
        },
        changed=params["changed"],
    )
    write_report(study_report(outcome), output, cache)
    write_methods(outcome, output["methods"])
    rows = comparison(outcome.ranking, outcome.segments, outcome.replaced_steps)
    write_comparison(rows, output["comparison"], simulated=outcome.simulated)


if __name__ == "__main__":
    run_cached(main)
