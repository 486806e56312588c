from types import SimpleNamespace

import pytest
import yaml

from rhythmlab.config.defaults import default_config
from rhythmlab.config.loading import load_settings
from rhythmlab.config.settings import Settings
from rhythmlab.errors import InputError
from rhythmlab.experiment.plan import plan_experiments
from rhythmlab.studies.cheng2017.demo import demo_settings
from rhythmlab.workflow.stages import Stages


def planned(config):
    settings = load_settings(config).cut_for(2)
    stages = Stages(settings)
    plan_experiments(stages, {"study": settings})
    return stages


def test_the_generated_config_states_every_setting_at_its_default():
    text = default_config()
    assert load_settings(yaml.safe_load(text)) == Settings()
    assert yaml.safe_load(text).keys() == Settings.model_json_schema()["properties"].keys()


def test_the_default_sweep_is_the_papers():
    stages = planned({})
    assert stages.sweeps["study"].combinations == 19 + 171 + 969
    assert stages.sweeps["study"].sizes == {
        "records": [1, 2, 3], "test_cudb": [3], "test_vfdb": [3],
    }  # fmt: skip
    assert len(stages.plans["study"].features) == 26


def test_values_are_read_as_the_command_line_gives_them():
    settings = load_settings(
        {"features": "MAV, TCSC", "sizes": 2, "channel": "1", "svm": {"C": "10", "gamma": "0.5"}}
    )
    assert (settings.features, settings.sizes, settings.channel) == (("MAV", "TCSC"), (2,), 1)
    assert (settings.svm.C, settings.svm.gamma) == ((10,), (0.5,))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"windows_s": 4}, "unknown key 'windows_s'. Did you mean 'window_s'?"),
        ({"svm": {"gama": 1}}, "svm: unknown key 'gama'. Did you mean 'gamma'?"),
        ({"svm": {"gamma": 0}}, "svm.gamma: 0 is neither"),
        ({"svm": {"C": "nan"}}, "svm.C: "),
        ({"splits": 0}, "splits: input should be greater"),
        ({"channel": -1}, "channel: -1 is neither"),
        ({"features": ["vfleak", "MAV", "M"]}, "Did you mean 'VFleak'?"),
        ({"features": ["MAV", "MAV"]}, "'MAV' is listed twice"),
        ({"features": ["MAV"]}, "no combination of 3"),
        ({"sizes": list(range(1, 20))}, "the limit is 200,000"),
        ({"databases": ["mitbd"]}, "Did you mean 'mitdb'?"),
        ({"sources": {"own": {"channel": 1}}}, "sources.own: give exactly one of"),
        ({"sources": {"cudb": {"patients": {"a": [1], "b": [1]}}}}, "given to two patients"),
        ({"template": {"start_s": {"svdb/800": 0}}}, "in none of the databases"),
        ({"plugins": ["absent.py"]}, "absent.py: cannot read"),
        ({"filter": "li204"}, "Did you mean 'li2014'?"),
        ({"beat_detector": "mine"}, "neither built in nor in a file under plugins"),
        ({"sources": {"cudb": {"annotator": None}}}, "databases: cudb has no annotations"),
        ({"config_version": 2}, "config_version: "),
    ],
)
def test_a_bad_setting_is_named_with_its_cause(config, message):
    with pytest.raises(InputError) as refusal:
        planned(config)
    assert message in str(refusal.value)


def test_a_built_in_database_can_be_changed_in_part():
    mitdb = load_settings({"sources": {"mitdb": {"channel": "V1"}}}).sources["mitdb"]
    assert (mitdb.channel, mitdb.physionet) == ("V1", "mitdb/1.0.0")
    assert list(mitdb.patients.values()) == [("201", "202")]


def test_the_cutting_follows_the_cores_unless_it_is_set():
    few, many = (load_settings({}).cut_for(cores) for cores in (2, 32))
    assert 3 * many.batches >= 32 and many.shards >= 32
    assert few.batches < many.batches and few.shards < many.shards
    chosen = load_settings({"shards": 3, "batches": 1}).cut_for(32)
    assert (chosen.shards, chosen.batches) == (3, 1)


def test_the_demo_does_not_replace_a_database_of_the_same_name():
    settings = load_settings({"sources": {"simulated_vfdb": {"folder": "mine"}}})
    demo = demo_settings(settings)
    assert demo.sources["simulated_vfdb"] == settings.sources["simulated_vfdb"]
    assert all(demo.sources[name].simulated for name in (*demo.databases, *demo.held_out))


@pytest.mark.parametrize(
    "config",
    [{"sources": {"cudb": {"folder": "results/records/cudb"}}}, {"mirror": "results/records"}],
)
def test_recordings_in_a_folder_that_the_run_would_empty_are_refused(config):
    with pytest.raises(SystemExit, match="elsewhere"):
        planned(config).origin(SimpleNamespace(database="cudb"))
