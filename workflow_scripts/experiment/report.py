"""Write an experiment's report, with its tables and figures."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.contrasts import Contrasts
    from rhythmlab.experiment.methods.page import write_methods
    from rhythmlab.experiment.report.outcome import Outcome, outcome_fields
    from rhythmlab.experiment.report.page import experiment_report, report_of_variants
    from rhythmlab.reports.comparison import write_comparison
    from rhythmlab.reports.page import write_report

    outcome = Outcome(**outcome_fields(input), **params["described"])
    contrasts = Contrasts.read(input["contrasts"][0]) if input["contrasts"] else None
    report = report_of_variants(outcome, contrasts) if contrasts else experiment_report(outcome)
    write_report(report, output, cache)
    write_methods(outcome, output["methods"], contrasts)
    write_comparison([], output["comparison"])  # No paper has figures for it.


if __name__ == "__main__":
    run_cached(main)
