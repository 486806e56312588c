"""rhythmlab: research software, not a medical device. See README.md for the targets."""

from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"
include: "rules/cheng2017.smk"
include: "rules/records.smk"
include: "rules/sweep.smk"
include: "rules/stages.smk"


rule cheng2017:
    """Cheng and Dong 2017, from download to report."""
    default_target: True
    input:
        f"{RESULTS}/cheng2017/report.html",


rule demo:
    """The same study on simulated records, offline."""
    input:
        f"{RESULTS}/demo/cheng2017/report.html",


rule everything:
    """All five studies."""
    input:
        rules.cheng2017.input,


include: "rules/hooks.smk"
