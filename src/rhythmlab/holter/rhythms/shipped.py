"""The AF model that comes with rhythmlab."""

from functools import cache
from pathlib import Path

from rhythmlab.holter.rhythms.model import AfModel
from rhythmlab.holter.rhythms.model_file import load_af_model


@cache
def shipped_af_model() -> AfModel:
    # Named here alone, so that it is no part of the code of the training that rebuilds it.
    return load_af_model(Path(__file__).with_name("shipped_model.json"))


def af_model_at(path: Path | None) -> AfModel:
    return load_af_model(path) if path else shipped_af_model()
