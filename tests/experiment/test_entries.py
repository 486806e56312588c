"""From the entries under `experiments` to plans, as the workflow does it before any job."""

from types import SimpleNamespace

import pytest

from rhythmlab.config.loading import load_settings
from rhythmlab.errors import InputError
from rhythmlab.experiment.names import check_targets
from rhythmlab.experiment.plan import plan_experiments
from rhythmlab.studies.cheng2017.plan import asks_the_papers_question
from rhythmlab.workflow.stages import Stages

PLUGIN = """
@feature("Above")
def above(windows, threshold=0.3, *, side="1", bands=()): ...

@feature("Below")
def below(windows): ...
"""


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(PLUGIN)

    def planned(entry, name="trial", **top):
        config = {"plugins": ["mine.py"], "experiments": {name: entry}} | top
        settings = load_settings(config).cut_for(2)
        stages = Stages(settings)
        return plan_experiments(stages, {"cheng2017": settings})[name], stages

    return planned


def test_an_entry_overrides_key_by_key_and_leaves_the_main_study_alone(plan):
    top = {"svm": {"C": 5, "gamma": 0.5}, "splits": 7, "title": "Main"}
    trial, stages = plan({"svm": {"C": 2}, "window_s": 4}, **top)
    settings = trial.settings
    assert (settings.svm.C, settings.svm.gamma, settings.splits) == ((2,), (0.5,), 7)
    assert settings.title is None
    assert (stages.plans["trial"].windows_s, stages.plans["cheng2017"].windows_s) == ([4], [8])


def test_another_task_or_estimator_inherits_nothing_of_the_old_one(plan):
    top = {
        "task": {"name": "fibrillation", "positive": ["VF"], "negative": ["VT"]},
        "classifier": {"estimator": "sklearn.svm.SVC", "params": {"C": 3}},
    }
    entry = {"task": {"positive": ["AFIB"]}, "classifier": {"estimator": "sklearn.svm.NuSVC"}}
    other = plan(entry, **top)[0].settings
    assert (other.task.name, other.task.negative, other.classifier.params) == ("AFIB", None, {})
    cleaner = plan({"task": {"max_noise_share": 0}}, **top)[0].settings.task
    assert (cleaner.name, cleaner.negative) == ("fibrillation", ("VT",))


def test_plug_ins_join_only_a_list_of_features_that_is_inherited(plan):
    assert plan({})[0].settings.features[-2:] == ("Above", "Below")
    own = plan({"features": ["MAV", "Above"]})[0].settings
    assert (own.features, own.sizes) == (("MAV", "Above"), (1, 2))


def test_parameters_from_a_command_line_are_numbers_unless_the_feature_takes_text(plan):
    given = {"threshold": "1e-3", "side": "2", "bands": ["1", "true"]}
    params = plan({"feature_params": {"Above": given}})[1].plans["trial"].feature_params
    assert repr(params) == repr({"Above": {"threshold": 0.001, "side": "2", "bands": [1, True]}})


def test_the_grid_is_every_combination_and_the_first_has_the_experiments_folder(plan):
    trial, _ = plan({"vary": {"window_s": [8, 4], "svm": {"C": [1, 10]}}})
    found = [(v.folder, v.settings.window_s, *v.settings.svm.C) for v in trial.variants]
    assert found == [
        ("trial", 8, 1),
        ("trial/variants/window_s-8_svm.C-10", 8, 10),
        ("trial/variants/window_s-4_svm.C-1", 4, 1),
        ("trial/variants/window_s-4_svm.C-10", 4, 10),
    ]


def test_any_value_gives_a_folder_of_its_own_inside_the_experiments(plan):
    trial, _ = plan({"vary": {"feature_params.Above.side": ["a", "../{b}", "../b", "A"]}})
    assert [v.folder for v in trial.variants[1:]] == [f"trial/variants/{n}" for n in (2, 3, 4)]


@pytest.mark.parametrize(
    ("vary", "shared"),
    [
        ({"window_s": [8, 4]}, {"signals", "beats"}),
        ({"hop_s": [None, 4]}, {"signals", "beats"}),
        ({"svm.C": [1, 2]}, {"signals", "beats", "labels", "columns"}),
        ({"databases": [["vfdb", "cudb"], ["cudb"]]}, {"signals", "beats", "labels", "columns"}),
        ({"task.max_noise_share": [1, 0]}, {"signals", "beats", "columns"}),
        ({"feature_params.Above.threshold": [1, 2]}, {"signals", "beats", "labels"}),
        ({"template.reading": ["scaled", "pearson"]}, {"signals", "beats", "labels"}),
        ({"filter": ["cheng2017", "none"]}, {"labels"}),
        ({"channel": [0, 1]}, set()),
    ],
)
def test_variants_share_the_batches_that_they_have_in_common_and_no_others(plan, vary, shared):
    trial, stages = plan({"vary": vary, "beat_detector": "gqrs"})
    first, second = (variant.folder for variant in trial.variants)
    for kind in ("signals", "beats", "labels", "columns"):
        common = set(stages.batches(second, kind)) & set(stages.batches(first, kind))
        assert common == (set(stages.batches(second, kind)) if kind in shared else set()), kind


def test_a_variant_waits_for_the_one_whose_features_and_fits_it_can_reuse(plan):
    trial, stages = plan({"vary": {"window_s": [8, 4], "template.reading": ["scaled", "pearson"]}})
    folders = [variant.folder for variant in trial.variants]
    for folder, earlier in zip(folders, ([], folders[:1], [], folders[2:3]), strict=True):
        job = SimpleNamespace(study=folder, sweep=folder, database="cudb", batch="0", shard="1")
        assert stages.earlier_columns(job) == [f"results/{e}/work/columns/cudb/0" for e in earlier]
        assert stages.earlier_shards(job) == [f"results/{e}/work/shards/1.npy" for e in earlier]


@pytest.mark.parametrize(
    ("entry", "is_papers"),
    [
        ({"svm": {"C": 2}}, True),
        ({"task": {"positive": ["AFIB"]}}, False),
        ({"databases": ["svdb"]}, False),
        ({"vary": {"window_s": [8, 4]}}, False),
    ],
)
def test_the_paper_stands_only_beside_its_own_question(plan, entry, is_papers):
    assert asks_the_papers_question(plan(entry)[0]) == is_papers


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"windows_s": 4}, "unknown key 'windows_s'. Did you mean 'window_s'?"),
        ({"plugins": ["x.py"]}, "Move it to the top level"),
        ({"features": ["MAV"], "sizes": [2]}, "no combination of 2"),
        ({"vary": ["window_s"]}, "give a list of values for each setting"),
        ({"vary": {"window": [4]}}, "Did you mean 'window_s'?"),
        ({"vary": {"window_s": 4}}, "vary.window_s: give a list"),
        ({"vary": {"window_s": []}}, "vary.window_s: give a list"),
        ({"vary": {"window_s.x": [1]}}, "window_s: input should be a valid number"),
        ({"vary": {"svm.c": [1, 2]}}, "Did you mean 'C'?"),
        ({"vary": {"nested": [True, False]}}, "changes no score"),
        ({"vary": {"svm.C": [1, 2], "svm": [{"C": 3}]}}, "svm would undo svm.C"),
        ({"vary": {"window_s": [8, 2]}}, ", with window_s=2: TCSC needs windows of at least 3 s"),
        ({"vary": {"window_s": [8, 8.0]}}, "window_s=8.0 is the same run as window_s=8"),
        ({"classifier": "sklearn.svm.SVC", "vary": {"svm.C": [1, 2]}}, "is the same run as"),
        ({"vary": {"seed": list(range(1000)), "splits": list(range(1000))}}, "the limit is 64"),
        ({"sizes": [5], "vary": {"seed": list(range(10))}}, "in all, and the limit is 200,000"),
        ({"feature_params": {"Abov": {"threshold": 1}}}, "Did you mean 'Above'?"),
        ({"feature_params": {"Above": {"treshold": 1}}}, "Did you mean 'threshold'?"),
        ({"feature_params": {"MAV": {"threshold": 1}}}, "It has none to set"),
        ({"feature_params": {"aveCC": {"template_peak": "absolute"}}}, "setting template.peak"),
        ({"features": ["MAV"], "feature_params": {"Above": {"side": "a"}}}, "is not computed"),
    ],
)
def test_a_bad_entry_gets_one_error_that_names_it(plan, entry, message):
    with pytest.raises(InputError) as refusal:
        plan(entry)
    text = str(refusal.value)
    assert text.startswith("experiments.trial") and message in text and "\n" not in text


def test_a_parameter_with_no_default_must_be_set(plan, tmp_path):
    (tmp_path / "mine.py").write_text('@feature("Above")\ndef above(windows, *, least): ...\n')
    with pytest.raises(InputError, match="'least' has no default"):
        plan({})
    plan({}, feature_params={"Above": {"least": 1}})


@pytest.mark.parametrize("name", ["cheng2017", "Records", "logs", "kept", "experiments", "ward"])
def test_a_name_that_would_take_another_folder_is_refused(plan, name):
    with pytest.raises(InputError, match="Give the experiment another name"):
        plan({}, name, sources={"own": {"folder": "results/ward/edf"}})


def test_a_name_that_is_a_target_is_refused():
    with pytest.raises(InputError, match=r"experiments\.sweep: a target or rule has this name"):
        check_targets(load_settings({"experiments": {"sweep": None}}), ["report", "sweep"])
