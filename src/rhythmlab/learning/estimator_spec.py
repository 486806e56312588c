"""Building an estimator from a config's ``{estimator, params}``, which may nest."""

import inspect
import pkgutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from rhythmlab.errors import InputError, suggestion
from rhythmlab.plugins import Plugin, explained

_PIPELINES = ("sklearn.pipeline.Pipeline", "sklearn.pipeline.make_pipeline")
_WORDS = {"true": True, "false": False, "null": None, "None": None, "True": True, "False": False}


@contextmanager
def loaded_estimator(
    spec: Mapping[str, Any], files: Mapping[str, str], setting: str = "classifier"
) -> Iterator[Any]:
    """Build the estimator, given the file of each name that is a user's.

    Those files are run afresh, so that no fit owes anything to the fits before it, and all that
    they read within the block is noted. An error names the `setting`.
    """
    with ExitStack() as stack:
        plugged_in = {}
        for name, file in files.items():
            attribute = name.replace(":", ".").rpartition(".")[2]
            module = stack.enter_context(Plugin(Path(file), attribute).running(name))
            plugged_in[name] = getattr(module, attribute)
        yield build_estimator(spec, plugged_in, setting)


def build_estimator(
    spec: Mapping[str, Any], plugged_in: Mapping[str, Any], setting: str = "classifier"
) -> Any:
    """Return the estimator, not yet fitted. `plugged_in` has what users' files define, by name."""
    name, given = spec["estimator"], spec.get("params") or {}
    if (
        not isinstance(name, str)
        or not isinstance(given, Mapping)
        or len(spec.keys() - {"params"}) > 1
    ):
        raise InputError(f"{setting}: write {dict(spec)} as {{estimator: NAME, params: {{…}}}}.")
    params = {key: _value(value, plugged_in, setting) for key, value in given.items()}
    if name in _PIPELINES:
        return _pipeline(params, setting)
    maker = plugged_in[name] if name in plugged_in else _library_class(name, setting)
    with explained(f"making {name}", Path(setting)):
        if inspect.isclass(maker) or inspect.isfunction(maker):
            return maker(**_suited(params, maker, name, setting))
        return _with_params(maker, params)


def _is_spec(value: Any) -> bool:
    return isinstance(value, Mapping) and isinstance(value.get("estimator"), str)


def _value(value: Any, plugged_in: Mapping[str, Any], setting: str) -> Any:
    if _is_spec(value):
        return build_estimator(value, plugged_in, setting)
    if isinstance(value, Mapping):
        return {_scalar(key): _value(part, plugged_in, setting) for key, part in value.items()}
    if isinstance(value, list | tuple):
        parts = [_value(part, plugged_in, setting) for part in value]
        is_named_step = len(value) > 1 and isinstance(value[0], str) and _is_spec(value[1])
        return tuple(parts) if is_named_step else parts
    return _scalar(value)


def _scalar(value: Any) -> Any:
    """Read numbers from text: ``--config`` leaves them so, and YAML does the same to ``1e-3``."""
    if not isinstance(value, str):
        return value
    for kind in (int, float):
        with suppress(ValueError):
            return kind(value)
    return _WORDS.get(value, value)


def _pipeline(params: dict[str, Any], setting: str) -> Any:
    steps = params.get("steps")
    if not isinstance(steps, list) or not steps:
        raise InputError(f"{setting}: a pipeline needs params: {{steps: [{{estimator: …}}, …]}}.")
    if not all(isinstance(step, tuple | list) for step in steps):
        params = params | {"steps": make_pipeline(*steps).steps}
    maker = _library_class(_PIPELINES[0], setting)
    return maker(**_suited(params, maker, "Pipeline", setting))


def _library_class(name: str, setting: str) -> Any:
    module, _, attribute = name.rpartition(".")
    try:
        found = pkgutil.resolve_name(name)
    except (ImportError, AttributeError, ValueError) as error:
        known = (
            [n for n in dir(sys.modules[module]) if n[0].isupper()] if module in sys.modules else []
        )
        remedy = (
            suggestion(attribute, known)
            if known
            else "Give a full name such as sklearn.linear_model.LogisticRegression from an "
            "installed package, or a name from a file under plugins."
        )
        raise InputError(f"{setting}: cannot find {name} ({error}). {remedy}") from error
    if not inspect.isclass(found) or not any(
        hasattr(found, method) for method in ("fit", "get_params", "get_n_splits")
    ):
        raise InputError(
            f"{setting}: {name} is not an estimator's class. Name one, or build the estimator "
            "in a file under plugins."
        )
    return found


def _suited(params: dict[str, Any], maker: Any, name: str, setting: str) -> dict[str, Any]:
    """Refuse unknown params, and give a tuple where the default is one, as YAML has only lists."""
    accepted = inspect.signature(maker).parameters
    takes_any = any(each.kind is each.VAR_KEYWORD for each in accepted.values())
    suited = dict(params)
    for key, value in params.items():
        if key in accepted:
            if isinstance(value, list) and isinstance(accepted[key].default, tuple):
                suited[key] = tuple(value)
        elif not takes_any:
            remedy = suggestion(key, accepted) if accepted else "It takes none."
            raise InputError(f"{setting}.params: {name} has no parameter {key!r}. {remedy}")
    return suited


def _with_params(estimator: Any, params: dict[str, Any]) -> Any:
    return clone(estimator).set_params(**params) if params else estimator
