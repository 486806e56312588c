# Plans every experiment, and gives their rules the inputs and params of each job's variant.

from rhythmlab.errors import InputError
from rhythmlab.experiment.plan import check_classifiers, plan_experiments
from rhythmlab.studies.cheng2017.demo import demo_settings
from rhythmlab.studies.cheng2017.plan import DEMO, MAIN, asks_the_papers_question

with checked():
    EXPERIMENTS = plan_experiments(STAGES, {MAIN: SETTINGS, DEMO: demo_settings(SETTINGS)})
    if RUN.snakemake.is_main:
        check_classifiers(EXPERIMENTS.values())

VARIANTS = {
    each.folder: each for experiment in EXPERIMENTS.values() for each in experiment.variants
}
VARIED = [name for name, experiment in EXPERIMENTS.items() if experiment.is_varied]
BESIDE_THE_PAPER = [name for name, each in EXPERIMENTS.items() if asks_the_papers_question(each)]
EXPERIMENT_DIR = f"{RESULTS}/{{experiment}}"


def of_variant(function, *arguments):
    """Make a param from the settings of the job's variant."""
    return lambda w: function(VARIANTS[w.experiment].settings, *arguments)


def setting(name):
    return of_variant(getattr, name)


def records_of_variant(wildcards):
    return STAGES.all_records(VARIANTS[wildcards.experiment].settings.databases)


def of_each_variant(file):
    return lambda w: [f"{RESULTS}/{v.folder}/{file}" for v in EXPERIMENTS[w.experiment].variants]


def memory_for_predictions(wildcards):
    """A window has a row, of some 200 bytes with its copies, for each fit that tests it."""
    settings = VARIANTS[wildcards.experiment].settings
    fits = (len(settings.sizes) + len(settings.models)) * settings.splits * settings.test_share
    return STAGES.memory_mb(800, per_window=3000 + round(200 * fits))(wildcards)


def report_inputs(wildcards):
    folder = f"{RESULTS}/{wildcards.experiment}"
    is_nested = VARIANTS[wildcards.experiment].settings.nested
    experiment = EXPERIMENTS.get(wildcards.experiment)
    variants = experiment.variants if experiment else [VARIANTS[wildcards.experiment]]
    databases = dict.fromkeys(name for each in variants for name in each.settings.databases)
    with_models = [each.folder for each in variants if each.settings.models]
    return {
        "records": STAGES.all_records(databases),
        "segments": f"{folder}/segments.parquet",
        "rhythms": f"{folder}/work/rhythms.parquet",
        "splits": f"{folder}/splits.parquet",
        "scores": f"{folder}/scores.parquet",
        "errors": f"{folder}/record_errors.parquet",
        "ranking": f"{folder}/ranking.parquet",
        "roc": f"{folder}/work/roc.parquet",
        "tested": f"{folder}/work/tested.parquet",
        "picks": [f"{folder}/nested/picks.parquet"] if is_nested else [],
        "models": [f"{RESULTS}/{each}/work/model_differences.parquet" for each in with_models],
    }


def contrasts_of_variants(wildcards):
    name = wildcards.experiment
    return [f"{RESULTS}/{name}/work/contrasts"] if name in VARIED else []


def all_experiments(wildcards):
    with checked():
        if not SETTINGS.experiments:
            raise InputError("experiments: the config has none. See docs/experiments.md.")
    return [file for name in SETTINGS.experiments for file in files_of_experiment(name)]


def files_of_experiment(name):
    files = ["report.html", "variants.csv"] if name in VARIED else ["report.html"]
    return [f"{RESULTS}/{name}/{file}" for file in files]
