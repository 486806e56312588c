"""The three models of a scan, each the shipped one or a user's."""

from dataclasses import dataclass
from pathlib import Path

from rhythmlab.holter.beats.model_file import load_beat_model
from rhythmlab.holter.beats.network import BeatModel
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.holter.rhythms.model import AfModel
from rhythmlab.holter.rhythms.shipped import af_model_at
from rhythmlab.holter.windows.model import Model, load_model
from rhythmlab.holter.windows.stream import shipped_model


@dataclass(frozen=True)
class ModelFiles:
    """None stands for the shipped model. The `plugins` define features of the one for windows."""

    windows: Path | None = None
    beats: Path | None = None
    af: Path | None = None
    plugins: tuple[Path, ...] = ()


@dataclass(frozen=True, eq=False)
class Models:
    windows: Model
    beats: BeatModel
    af: AfModel
    files: ModelFiles


def load_models(files: ModelFiles) -> Models:
    return Models(
        load_model(files.windows, files.plugins) if files.windows else shipped_model(),
        load_beat_model(files.beats) if files.beats else shipped_beat_model(),
        af_model_at(files.af),
        files,
    )
