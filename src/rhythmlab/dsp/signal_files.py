"""A folder of filtered leads, as the preprocess stage leaves it: a Parquet file for each."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self
from urllib.parse import quote, unquote

import pandas as pd

from rhythmlab.parquet import read_table, write_table
from rhythmlab.records.recording import Recording


@dataclass(frozen=True, order=True)
class Lead:
    """One channel of one record. `channel` is 0-based."""

    record: str
    channel: int

    def file_in(self, folder: Path) -> Path:
        return folder / f"{quote(self.record, safe='')}.{self.channel}.parquet"

    @classmethod
    def all_in(cls, folder: Path) -> list[Self]:
        parts = (file.stem.rpartition(".") for file in folder.glob("[!.]*.parquet"))
        return sorted(cls(unquote(record), int(channel)) for record, _, channel in parts)


def write_signal(recording: Recording, path: Path) -> None:
    notes = {"rate_hz": recording.rate_hz, "lead": recording.lead}
    write_table(pd.DataFrame({"millivolts": recording.millivolts}), path, notes)


def read_signal(path: Path) -> Recording:
    frame = read_table(path)
    return Recording(frame["millivolts"].to_numpy(), frame.attrs["rate_hz"], frame.attrs["lead"])
