"""Research software for detecting life-threatening arrhythmias in the ECG. Not a medical device.

The names in ``__all__`` are the public API. Every submodule is internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rhythmlab.arrays import FloatArray
    from rhythmlab.dsp.decorators import beat_detector, labeller, signal_filter
    from rhythmlab.dsp.window_rhythms import WindowRhythms
    from rhythmlab.errors import InputError
    from rhythmlab.experiment.study_windows import study_windows
    from rhythmlab.features.decorator import feature
    from rhythmlab.features.table import extract_features
    from rhythmlab.features.variability.decorator import interval_feature
    from rhythmlab.features.windows import Windows
    from rhythmlab.holter.beats.shipped import BeatStream, find_beats
    from rhythmlab.holter.windows.decisions import Decision, Episode, episodes
    from rhythmlab.holter.windows.model import load_model
    from rhythmlab.holter.windows.stream import Detector
    from rhythmlab.learning.svm.estimator import FastSVC
    from rhythmlab.learning.table_sweep import sweep
    from rhythmlab.records.user_files import read_recording
    from rhythmlab.workflow.home import snakefile
    from rhythmlab.workflow.job import run_cached

# Loaded on first use: a job that finds its result in the cache never pays for importing NumPy.
_HOMES = {
    "BeatStream": "rhythmlab.holter.beats.shipped",
    "Decision": "rhythmlab.holter.windows.decisions",
    "Detector": "rhythmlab.holter.windows.stream",
    "Episode": "rhythmlab.holter.windows.decisions",
    "FastSVC": "rhythmlab.learning.svm.estimator",
    "FloatArray": "rhythmlab.arrays",
    "InputError": "rhythmlab.errors",
    "WindowRhythms": "rhythmlab.dsp.window_rhythms",
    "Windows": "rhythmlab.features.windows",
    "beat_detector": "rhythmlab.dsp.decorators",
    "episodes": "rhythmlab.holter.windows.decisions",
    "extract_features": "rhythmlab.features.table",
    "feature": "rhythmlab.features.decorator",
    "find_beats": "rhythmlab.holter.beats.shipped",
    "interval_feature": "rhythmlab.features.variability.decorator",
    "labeller": "rhythmlab.dsp.decorators",
    "load_model": "rhythmlab.holter.windows.model",
    "read_recording": "rhythmlab.records.user_files",
    "run_cached": "rhythmlab.workflow.job",
    "signal_filter": "rhythmlab.dsp.decorators",
    "snakefile": "rhythmlab.workflow.home",
    "study_windows": "rhythmlab.experiment.study_windows",
    "sweep": "rhythmlab.learning.table_sweep",
}

__all__ = [
    "BeatStream",
    "Decision",
    "Detector",
    "Episode",
    "FastSVC",
    "FloatArray",
    "InputError",
    "WindowRhythms",
    "Windows",
    "beat_detector",
    "episodes",
    "extract_features",
    "feature",
    "find_beats",
    "interval_feature",
    "labeller",
    "load_model",
    "read_recording",
    "run_cached",
    "signal_filter",
    "snakefile",
    "study_windows",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("rhythmlab.version").installed_version()
    if name not in _HOMES:
        raise AttributeError(f"module 'rhythmlab' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
