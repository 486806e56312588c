"""Cheng and Dong 2017. The demo is a second instance of these rules, on simulated records."""

from rhythmlab.workflow import cheng2017 as cheng

CHENG = {"cheng2017": SETTINGS, "demo/cheng2017": cheng.demo_settings(SETTINGS)}
CHENG_DIR = f"{RESULTS}/{{cheng}}"

with checked():
    for name, settings in CHENG.items():
        cheng.plan_study(STAGES, name, settings)


wildcard_constraints:
    cheng=one_of(CHENG),


rule cheng2017_splits:
    input:
        segments=f"{CHENG_DIR}/segments.parquet",
    output:
        splits=f"{CHENG_DIR}/splits.parquet",
    log:
        f"{LOGS}/{{cheng}}/splits.log",
    conda:
        ENV
    params:
        **job(GATHER, "cheng2017_splits", lambda w: cheng.split_params(CHENG[w.cheng])),
    shell:
        RUN


rule cheng2017_features:
    input:
        windows=f"{CHENG_DIR}/work/windows.parquet",
    output:
        features=f"{CHENG_DIR}/features.parquet",
    log:
        f"{LOGS}/{{cheng}}/features.log",
    conda:
        ENV
    params:
        **job(GATHER, "cheng2017_features", lambda w: {"features": STAGES.plans[w.cheng].features}),
    shell:
        RUN
