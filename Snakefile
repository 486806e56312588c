# rhythmlab: research software, not a medical device. See README.md for the targets.

from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"
include: "rules/experiment_plans.smk"
include: "rules/experiment.smk"
include: "rules/model_plans.smk"
include: "rules/models.smk"
include: "rules/cheng2017.smk"
include: "rules/li2014.smk"
include: "rules/liu2013.smk"
include: "rules/hoang2016.smk"
include: "rules/prediction.smk"
include: "rules/detector.smk"
include: "rules/beats.smk"
include: "rules/rhythms.smk"
include: "rules/records.smk"
include: "rules/sweep.smk"
include: "rules/stages.smk"


rule cheng2017:
    """Cheng and Dong 2017, from download to report."""
    default_target: True
    input:
        f"{RESULTS}/cheng2017/report.html",


rule li2014:
    """Li, Rajagopalan and Clifford 2014: genetic selection and window lengths."""
    input:
        rules.li2014_report.output.report,


rule liu2013:
    """Liu, Cheng and Lin 2013: marking and classing beats."""
    input:
        rules.liu2013_report.output.report,


rule hoang2016:
    """Hoang 2016: risk from heart-rate and morphological variability."""
    input:
        rules.hoang2016_report.output.report,


rule prediction:
    """Predict VT and VF from the beats before it, against the same people's controls."""
    input:
        rules.prediction_report.output.report,
        rules.prediction_summary.output.summary,


rule detector:
    """Train the detector, test it by patient, and write it as a model."""
    input:
        rules.detector_report.output.report,
        rules.detector_train.output.model,
        DETECTOR.exports,


rule beats:
    """Train the beat model, test it by patient, and write it."""
    input:
        rules.beats_report.output.report,
        rules.beats_train.output.model,


rule rhythms:
    """Train the model of atrial fibrillation, test it by patient, and write it."""
    input:
        rules.rhythms_report.output.report,
        rules.rhythms_fit.output.model,


rule demo:
    """The same study on simulated records, offline."""
    input:
        f"{RESULTS}/demo/cheng2017/report.html",


rule everything:
    """The four papers, the prediction study, and the three trained models."""
    input:
        rules.cheng2017.input,
        rules.li2014.input,
        rules.liu2013.input,
        rules.hoang2016.input,
        rules.prediction.input,
        rules.detector.input,
        rules.beats.input,
        rules.rhythms.input,


# Last, so that an experiment's name is checked against those of all other rules.
include: "rules/experiment_targets.smk"
