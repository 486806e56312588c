# The detector: trained, tested by patient, and scanned over databases that it has not seen.

from rhythmlab.experiment.plan import split_params, template_settings
from rhythmlab.holter.windows.study.plan import DetectorPlan
from rhythmlab.holter.windows.study.settings import COMBINATION
from rhythmlab.schema.sources import HANDHELD

with checked():
    DETECTOR = DetectorPlan(SETTINGS)


rule detector_measure:
    input:
        records=STAGES.records_of_job,
    output:
        windows=directory(f"{DETECTOR.folder}/work/{{use}}/{{database}}/{{batch}}"),
    log:
        f"{LOGS}/detector/{{use}}/{{database}}-{{batch}}.log",
    wildcard_constraints:
        use="databases|unseen",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        part=lambda w: [int(w.batch), SETTINGS.batches],
        channel=SETTINGS.detector.channel,
        alone=lambda w: w.use == "databases",
        augment_seed=DETECTOR.augment_seed,
        hours=lambda w: SETTINGS.detector.unseen_hours if w.use == "unseen" else None,
        version=version_of("detector-measure"),
    script:
        "../workflow_scripts/detector/measure.py"


rule detector_measure_handheld:
    input:
        records=STAGES.records_of_job,
        labels=STAGES.external_labels,
    output:
        windows=f"{DETECTOR.folder}/work/{{database}}.parquet",
    log:
        f"{LOGS}/detector/{{database}}.log",
    wildcard_constraints:
        database=HANDHELD,
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        version=version_of("detector-measure-handheld"),
    script:
        "../workflow_scripts/detector/measure_handheld.py"


rule detector_gather:
    input:
        records=STAGES.all_records(SETTINGS.detector.databases),
        batches=DETECTOR.training,
        handheld=DETECTOR.handheld,
    output:
        windows=f"{DETECTOR.folder}/work/windows.parquet",
        splits=f"{DETECTOR.folder}/splits.parquet",
    log:
        f"{LOGS}/detector/gather.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1200,
        runtime=5,
    params:
        splitting=DETECTOR.splits(),
        augment=SETTINGS.detector.augment,
        version=version_of(GATHER),
    script:
        "../workflow_scripts/detector/gather.py"


rule detector_train:
    input:
        windows=rules.detector_gather.output.windows,
    output:
        model=f"{DETECTOR.folder}/model.json",
    log:
        f"{LOGS}/detector/train.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1500,
        runtime=5,
    params:
        specificity=SETTINGS.detector.specificity,
        seed=SETTINGS.detector.seed,
        trained_on=DETECTOR.trained_on(),
        version=version_of("detector-train"),
    script:
        "../workflow_scripts/detector/train.py"


rule detector_test:
    input:
        windows=rules.detector_gather.output.windows,
        splits=rules.detector_gather.output.splits,
    output:
        scores=f"{DETECTOR.folder}/work/shards/{{shard}}.parquet",
    log:
        f"{LOGS}/detector/test/{{shard}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        part=lambda w: [int(w.shard), DETECTOR.shards],
        specificity=SETTINGS.detector.specificity,
        clean_specificity=SETTINGS.detector.clean_specificity,
        seed=SETTINGS.detector.seed,
        version=version_of("detector-test"),
    script:
        "../workflow_scripts/detector/validate.py"


rule detector_evaluate:
    input:
        records=STAGES.all_records(SETTINGS.detector.databases + SETTINGS.detector.unseen),
        windows=rules.detector_gather.output.windows,
        shards=expand(rules.detector_test.output.scores, shard=range(DETECTOR.shards)),
        model=rules.detector_train.output.model,
        unseen=DETECTOR.unseen,
    output:
        scores=f"{DETECTOR.folder}/scores.parquet",
        predictions=f"{DETECTOR.folder}/predictions.parquet",
        episodes=f"{DETECTOR.folder}/work/episodes.parquet",
        handheld=f"{DETECTOR.folder}/work/handheld_predictions.parquet",
    log:
        f"{LOGS}/detector/evaluate.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1500,
        runtime=5,
    params:
        unseen_hours=SETTINGS.detector.unseen_hours,
        version=version_of("detector-evaluate"),
    script:
        "../workflow_scripts/detector/evaluate.py"


rule detector_external:
    input:
        records=STAGES.records_of_job,
        labels=STAGES.external_labels,
        model=rules.detector_train.output.model,
        handheld=rules.detector_evaluate.output.handheld,
    output:
        alarms=f"{DETECTOR.folder}/external/{{database}}.parquet",
    log:
        f"{LOGS}/detector/external/{{database}}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=700,
        runtime=15,
    params:
        version=version_of("detector-external"),
    script:
        "../workflow_scripts/detector/external.py"


rule detector_report:
    input:
        records=[*rules.detector_evaluate.input.records, *STAGES.all_records(STAGES.external)],
        scores=rules.detector_evaluate.output.scores,
        predictions=rules.detector_evaluate.output.predictions,
        episodes=rules.detector_evaluate.output.episodes,
        external=expand(rules.detector_external.output.alarms, database=STAGES.external),
    output:
        report=f"{DETECTOR.folder}/report.html",
        comparison=f"{DETECTOR.folder}/comparison.csv",
        tables=directory(f"{DETECTOR.folder}/tables"),
        figures=directory(f"{DETECTOR.folder}/figures"),
    log:
        f"{LOGS}/detector/report.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1100,
        runtime=5,
    params:
        provenance=provenance(SETTINGS.detector.plain()),
        version=version_of("report"),
    script:
        "../workflow_scripts/detector/report.py"


rule detector_export:
    """Any combination of the sweep, as a model that `rhythmlab detect --model` runs."""
    input:
        records=STAGES.all_records(SETTINGS.databases),
    output:
        model=f"{DETECTOR.folder}/models/{{combination}}.json",
        scores=f"{DETECTOR.folder}/models/{{combination}}.scores.parquet",
    log:
        f"{LOGS}/detector/export/{{combination}}.log",
    wildcard_constraints:
        combination=COMBINATION,
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        features=lambda w: w.combination.split("+"),
        channel=SETTINGS.channel,
        settings=template_settings(SETTINGS),
        svm=DETECTOR.exported_svm,
        splits=split_params(SETTINGS) | {"held_out": []},
        trained_on=DETECTOR.named(SETTINGS.databases),
        version=version_of("detector-export", loads=DETECTOR.exported_features),
    script:
        "../workflow_scripts/detector/export.py"
