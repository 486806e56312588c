# Gives the rules of models the params and resources of each job's model.

from rhythmlab.experiment.models.plan import LOWEST_RATE, memory_needs


def of_model(function):
    """Make a param from the settings of the job's variant, and the name of its model."""
    return lambda w: function(VARIANTS[w.experiment].settings, w.model)


def declared(name):
    return of_model(lambda settings, model: getattr(settings.models[model], name))


def rate_of_samples(wildcards):
    return None if wildcards.rate == LOWEST_RATE else float(wildcards.rate)


def memory_for_samples(wildcards, rate_hz):
    needs = memory_needs(VARIANTS[wildcards.experiment].settings, rate_hz)
    return STAGES.memory_mb(**needs)(wildcards)


def memory_of_fit(wildcards):
    return declared("mem_mb")(wildcards) or memory_for_samples(
        wildcards, declared("rate_hz")(wildcards)
    )
