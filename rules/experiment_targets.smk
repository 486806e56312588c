# A target for each entry under `experiments`, and one for all of them.

from rhythmlab.experiment.names import check_targets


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
