"""What programs may rely on. Names and arguments can be added here, and never taken away."""

import inspect

import pytest

import rhythmlab

ARGUMENTS = {
    "BeatStream": ["rate_hz", "leads", "model"],
    "Decision": ["start_s", "end_s", "score", "verdict", "reason"],
    "Detector": ["rate_hz", "model"],
    "Episode": ["start_s", "end_s", "alarm_s", "peak_score"],
    "FastSVC": ["C", "gamma", "class_weight"],
    "Windows": ["signal", "rate_hz", "window_s", "beats", "hop_s"],
    "WindowRhythms": ["names", "samples", "noise_share", "invalid_share", "labels"],
    "interval_feature": ["name"],
    "labeller": ["name"],
    "beat_detector": ["name"],
    "extract_features": [
        "millivolts",
        "rate_hz",
        "features",
        "window_s",
        "plugins",
        "hop_s",
        "feature_params",
    ],
    "run_cached": ["main", "whole"],
    "signal_filter": ["name"],
    "snakefile": [],
    "study_windows": ["run", "rate_hz"],
    "episodes": ["decisions"],
    "feature": ["name", "source", "shortest_s"],
    "find_beats": ["millivolts", "rate_hz", "model"],
    "load_model": ["path", "plugins"],
    "read_recording": ["path", "channel", "rate_hz", "units"],
    "sweep": [
        "table",
        "label",
        "group",
        "features",
        "sizes",
        "splits",
        "positive",
        "test_share",
        "seed",
        "C",
        "gamma",
        "jobs",
        "progress",
        "class_weight",
        "estimator",
        "sheet",
    ],
}


def test_the_public_names_are_these_and_all_can_be_imported():
    assert set(rhythmlab.__all__) == {*ARGUMENTS, "FloatArray", "InputError"}
    assert all(hasattr(rhythmlab, name) for name in rhythmlab.__all__)
    assert set(dir(rhythmlab)) == {*rhythmlab.__all__, "__version__"}
    assert rhythmlab.__version__[0].isdigit()


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_and_order(name):
    assert list(inspect.signature(getattr(rhythmlab, name)).parameters) == ARGUMENTS[name]
