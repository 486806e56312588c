"""What a running viewer has opened, and whether the files are still as they were then."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from rhythmlab.errors import InputError, suggestion
from rhythmlab.viewer.collection import Collection, ModelOutput, Record
from rhythmlab.viewer.tracks import Style, Track
from rhythmlab.workflow.fingerprints import ABSENT, file_status

# Enough to step back and forth between records, and to compare two or three models.
_MOST_OPEN = 4
_Value = TypeVar("_Value")
_Key = tuple[str, ...]


class Session:
    """Looks up what the page asks for by name. No name is ever used as a path.

    It is for one thread at a time.
    """

    def __init__(self, open_collections: Callable[[], Sequence[Collection]]) -> None:
        self._open_collections = open_collections
        self._records: dict[_Key, Record] = {}
        self._outputs: dict[_Key, ModelOutput] = {}
        self._tracks: dict[_Key, list[Track]] = {}
        self._statuses: dict[Path, str] = {}
        self.collections: dict[str, Collection] = {}
        self._open()

    def refresh(self) -> None:
        """Start afresh if a file has changed, as after a new run."""
        if self._changed(self._statuses):
            self._open()

    def record(self, collection: str, name: str) -> Record:
        held = self._collection(collection)
        _require_among(name, held.records, "record")
        if (collection, name) not in self._records:
            opened = held.open_record(name)
            self._watch(opened.files)
            if dropped := _add(self._records, (collection, name), opened):
                dropped.signals.close()
        record = self._records[collection, name]
        self._require_unchanged(record.files)
        return record

    def output(self, collection: str, model: str) -> ModelOutput | None:
        """Return None for a collection that no model has judged."""
        held = self._collection(collection)
        if not held.models:
            return None
        _require_among(model, held.models, "model")
        if (collection, model) not in self._outputs:
            _add(self._outputs, (collection, model), held.models[model]())
        return self._outputs[collection, model]

    def tracks(self, collection: str, model: str, name: str) -> list[Track]:
        """Return a record's annotations and the model's tracks. One heart rate is enough."""
        annotations = self.record(collection, name).annotations
        output = self.output(collection, model)
        key = collection, model, name
        if key not in self._tracks:
            _add(self._tracks, key, output.tracks(name) if output else [])
        if any(track.style == Style.RATE for track in self._tracks[key]):
            annotations = [track for track in annotations if track.style != Style.RATE]
        return [*annotations, *self._tracks[key]]

    def close(self) -> None:
        for record in self._records.values():
            record.signals.close()
        self._records, self._outputs, self._tracks, self._statuses = {}, {}, {}, {}

    def _open(self) -> None:
        collections = self._open_collections()
        self.close()
        self.collections = {collection.name: collection for collection in collections}
        self._watch(file for collection in collections for file in collection.files)

    def _collection(self, name: str) -> Collection:
        _require_among(name, self.collections, "study")
        self._require_unchanged(self.collections[name].files)
        return self.collections[name]

    def _watch(self, files: Iterable[Path]) -> None:
        for file in files:
            self._statuses.setdefault(file, _status(file))

    def _changed(self, files: Iterable[Path]) -> Path | None:
        return next((file for file in files if _status(file) != self._statuses[file]), None)

    def _require_unchanged(self, files: Iterable[Path]) -> None:
        if file := self._changed(files):
            raise InputError(f"{file}: it has changed since it was opened. Reload the page.")


def _status(file: Path) -> str:
    try:
        return file_status(file)
    except OSError:
        return ABSENT


def _add(opened: dict[_Key, _Value], key: _Key, value: _Value) -> _Value | None:
    """Add a value, and take out and return the oldest if there are then too many."""
    opened[key] = value
    return opened.pop(next(iter(opened))) if len(opened) > _MOST_OPEN else None


def _require_among(name: str, names: Sequence[str] | Mapping[str, object], kind: str) -> None:
    if name not in names:
        raise InputError(f"There is no {kind} {name!r} here. {suggestion(name, list(names)[:50])}")
