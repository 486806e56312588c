"""Parquet tables, stamped with the version of their format."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from rhythmlab.atomic import atomic_path
from rhythmlab.errors import InputError

FORMAT_VERSION = 1
_STAMP = b"rhythmlab"


def write_table(frame: pd.DataFrame, path: Path, notes: Mapping[str, Any] | None = None) -> None:
    """Write atomically, without the index. Equal frames give equal bytes."""
    stamp = json.dumps({"format": FORMAT_VERSION, **(notes or {})}, sort_keys=True)
    table = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1).combine_chunks()
    text = [field.name for field in table.schema if not pa.types.is_floating(field.type)]
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        pq.write_table(table.replace_schema_metadata({_STAMP: stamp}), file, use_dictionary=text)


def read_table(path: Path, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """Read a table. What `write_table` noted beside it is in the frame's ``attrs``."""
    with path.open("rb") as file:
        try:
            table = pq.ParquetFile(file).read(columns, use_threads=False)
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"{path}: not a readable Parquet file ({error}).") from error
    notes = json.loads((table.schema.metadata or {}).get(_STAMP, b"{}"))
    if notes.pop("format", FORMAT_VERSION) > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer rhythmlab. Upgrade to read it.")
    frame = table.to_pandas(use_threads=False)
    frame.attrs = notes
    return frame
