import runpy

import numpy as np
import pytest

from rhythmlab import InputError, extract_features, feature
from rhythmlab.dsp.filters import preprocess
from rhythmlab.features.catalogue import catalogue
from rhythmlab.features.extraction import apply_filter, detect_beats

LEAD = np.random.default_rng(0).normal(size=250 * 17)


def test_a_notebooks_function_is_taken_by_name_or_itself_and_can_be_redefined():
    for gain in (1, 2):
        height = feature("Height")(lambda windows, gain=gain: gain * windows.millivolts.max(axis=1))
        expected = gain * preprocess(LEAD, 250)[:4000].reshape(2, -1).max(axis=1)
        for named in ("Height", height):
            table = extract_features(LEAD, 250, features=["MAV", named])
            assert list(table) == ["start_s", "MAV", "Height"]
            assert table["start_s"].tolist() == [0, 8]
            assert np.array_equal(table["Height"], expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((LEAD, 250, ["VFleek"]), "Did you mean 'VFleak'"),
        ((LEAD, 250, [len]), "decorate"),
        ((LEAD, 250, ["MAV", "MAV"]), "two columns"),
        ((LEAD, 50), "100 to 1,000 Hz"),
        ((LEAD[:100], 250), "less than one window"),
        ((LEAD.reshape(2, -1), 250), "one lead"),
        ((LEAD, 250, "TCSC", 2), "at least 3 s"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        extract_features(*arguments)


@pytest.mark.parametrize(
    ("kind", "result", "message"),
    [
        ("signal_filter", "x[1:]", "line 3: the filter mine returned an array of shape"),
        ("signal_filter", "x * float('nan')", "not finite"),
        ("signal_filter", "exit(0)", "line 4: mine raised SystemExit"),
        ("beat_detector", "[0.5, 1.3]", "sample numbers"),
        ("beat_detector", "x > 0", "sample numbers"),
        ("beat_detector", "[len(x)]", "from 0 to 4249"),
    ],
)
def test_what_a_filter_or_a_beat_detector_returns_is_checked(tmp_path, kind, result, message):
    plugin = tmp_path / "steps.py"
    plugin.write_text(
        f"from rhythmlab import {kind}\n@{kind}('mine')\ndef f(x, rate_hz):\n    return {result}\n"
    )
    run = apply_filter if kind == "signal_filter" else detect_beats
    with pytest.raises(InputError, match=message):
        run(catalogue([plugin], kind)["mine"], LEAD, 250)


@pytest.mark.parametrize("by_file", [True, False])
def test_a_features_keyword_parameters_are_passed_on_and_unknown_ones_refused(tmp_path, by_file):
    plugin = tmp_path / "level.py"
    plugin.write_text(
        "import rhythmlab\n"
        "@rhythmlab.feature('Level')\n"
        "def level(windows, height=1.0):\n"
        "    return [height] * len(windows)\n"
    )
    chosen = {"features": "Level", "plugins": plugin}
    if not by_file:
        chosen = {"features": runpy.run_path(str(plugin))["level"]}

    def level(params):
        return extract_features(np.zeros(2000), 250, **chosen, feature_params=params)[
            "Level"
        ].item()

    assert (level({}), level({"Level": {"height": 3}})) == (1, 3)
    for params, named in (({"Level": {"hight": 3}}, "hight"), ({"MAV": {}}, "MAV")):
        with pytest.raises(InputError, match=named):
            level(params)
