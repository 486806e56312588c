"""From the records of a database to tables of measured windows, and from files back to one."""

import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from rhythmlab.dsp.signal_files import Lead
from rhythmlab.errors import InputError
from rhythmlab.holter.windows.measuring import WindowFeatures
from rhythmlab.holter.windows.view_names import ALONE, HANDHELD
from rhythmlab.holter.windows.views import augmented_windows
from rhythmlab.holter.windows.window_tables import measured_windows
from rhythmlab.parquet import read_table
from rhythmlab.records.database import Database
from rhythmlab.records.leads import other_leads
from rhythmlab.records.record_rhythms import read_rhythms
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythm_census import warn_of_unknown
from rhythmlab.records.rhythms import Rhythms
from rhythmlab.records.study_records import ecg_leads, open_lead, read_lead, record_channels


def record_table(
    database: Database,
    lead: Lead,
    *,
    hours: float | None = None,
    alone: bool = False,
    augment_seed: int | None = None,
    combination: WindowFeatures | None = None,
) -> pd.DataFrame:
    """Measure a lead, or its first `hours`. Its windows `alone`, and altered copies, may follow."""
    recording, rhythms = annotated_lead(database, lead, hours)
    warn_of_unknown(database, lead.record, rhythms.held)
    tables = [measured_windows(recording, rhythms, combination)]
    if alone:
        tables.append(measured_windows(recording, rhythms, restart_every=1).assign(view=ALONE))
    if augment_seed is not None:
        rng = np.random.default_rng([augment_seed, zlib.crc32(lead.record.encode())])
        other = _other_lead(database.path(lead.record), lead.channel, recording)
        tables += augmented_windows(recording, other, rhythms, rng)
    return _named(pd.concat(tables, ignore_index=True), database, lead)


def handheld_table(database: Database, record: str, label: str) -> pd.DataFrame:
    """Measure a recording of Challenge 2017. Its label, such as noisy, stands as its rhythm."""
    path = database.path(record)
    lead = Lead(record, ecg_leads(path)[0])
    recording = read_lead(path, lead.channel)
    nowhere = np.zeros(len(recording.millivolts), dtype=bool)
    codes = np.zeros(len(nowhere), dtype=np.int16)
    rhythms = Rhythms((label,), codes, va=nowhere, noise=nowhere, asystole=nowhere)
    return _named(measured_windows(recording, rhythms).assign(view=HANDHELD), database, lead)


def annotated_lead(
    database: Database, lead: Lead, hours: float | None
) -> tuple[Recording, Rhythms]:
    """Read a lead, or its first `hours`, with the rhythm at each sample."""
    path = database.path(lead.record)
    stop = round(3600 * hours * open_lead(path, lead.channel).rate_hz) if hours else None
    recording = read_lead(path, lead.channel, stop=stop)
    return recording, read_rhythms(database, lead.record, recording)


def joined(batches: Iterable[Path]) -> pd.DataFrame:
    """Join the tables in these folders, in an order that does not depend on the batches."""
    tables = [read_table(lead.file_in(at)) for at in batches for lead in Lead.all_in(at)]
    tables = [table for table in tables if len(table)]
    if not tables:
        raise InputError("detector: no record is as long as one window. Add longer records.")
    tables.sort(key=lambda table: (table["database"].iloc[0], table["record"].iloc[0]))
    return pd.concat(tables, ignore_index=True)


def _named(table: pd.DataFrame, database: Database, lead: Lead) -> pd.DataFrame:
    names = {
        "database": database.name,
        "record": lead.record,
        "patient": database.patient(lead.record),
        "channel": lead.channel,
    }
    return pd.concat([pd.DataFrame(names, table.index), table], axis=1)


def _other_lead(path: Path, channel: int, first: Recording) -> Recording | None:
    for other in other_leads(record_channels(path), channel):
        if open_lead(path, other).rate_hz == first.rate_hz:
            return read_lead(path, other, stop=len(first.millivolts))
    return None
