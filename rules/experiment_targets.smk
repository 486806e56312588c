# A target for each entry under `experiments`, and one for all of them.

from rhythmlab.errors import InputError
from rhythmlab.experiment.names import check_targets


def all_experiments(wildcards):
    with checked():
        if not SETTINGS.experiments:
            raise InputError("experiments: the config has none. See docs/experiments.md.")
    return [file for name in SETTINGS.experiments for file in files_of_experiment(name)]


def files_of_experiment(name):
    files = ["report.html", "variants.csv"] if name in VARIED else ["report.html"]
    return [f"{RESULTS}/{name}/{file}" for file in files]


rule experiments:
    """Every entry under `experiments` in the config."""
    input:
        all_experiments,


with checked():
    check_targets(SETTINGS, RUN.snakemake.rule_names)

for experiment_name in SETTINGS.experiments:

    rule:
        name:
            experiment_name
        input:
            files_of_experiment(experiment_name),
