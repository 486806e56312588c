"""Laying an experiment's settings over the main study's."""

from collections.abc import Mapping, Sequence
from typing import Any

# A section that names one of these is about something else, so nothing of the old one holds.
_STARTS_AFRESH = {
    "classifier": {"estimator"},
    "model": {"estimator"},
    "task": {"positive", "labeller"},
}


def overridden(settings: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Merge mappings key by key, as Snakemake merges config files. Lists are replaced."""
    kept = {
        key: value for key, value in settings.items() if not _starts_afresh(key, overrides.get(key))
    }
    if isinstance(models := overrides.get("models"), Mapping) and kept.get("models"):
        renewed = [name for name, spec in models.items() if _starts_afresh("model", spec)]
        kept["models"] = {n: spec for n, spec in kept["models"].items() if n not in renewed}
    return _merged(kept, overrides)


def with_value(settings: Mapping[str, Any], path: Sequence[str], value: Any) -> dict[str, Any]:
    """Override the one setting that a path such as ``("svm", "C")`` leads to."""
    if len(path) == 1:
        return overridden(settings, {path[0]: value})
    for key in reversed(path):
        value = {key: value}
    return _merged(settings, value)


def _starts_afresh(key: str, override: Any) -> bool:
    return isinstance(override, Mapping) and bool(_STARTS_AFRESH.get(key, set()) & set(override))


def _merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(old)
    for key, value in new.items():
        if isinstance(value, Mapping) and isinstance(old.get(key), Mapping):
            merged[key] = _merged(old[key], value)
        else:
            merged[key] = value
    return merged
