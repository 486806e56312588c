"""Which channels of a record a study reads."""

from rhythmlab.errors import InputError
from rhythmlab.records.database import Database
from rhythmlab.records.recording import channel_index
from rhythmlab.records.wfdb_files import read_header

EVERY_CHANNEL = "all"
LOWEST_RATE_HZ, HIGHEST_RATE_HZ = 100, 1000


def chosen_channels(database: Database, record: str, channel: int | str) -> list[int]:
    """Resolve the database's own channel, or else the study's, to 0-based numbers."""
    path = database.path(record)
    header = read_header(path)
    if not LOWEST_RATE_HZ <= header.fs <= HIGHEST_RATE_HZ:
        raise InputError(
            f"{path}.hea: sampled at {header.fs:g} Hz. The studies take {LOWEST_RATE_HZ} to "
            f"{HIGHEST_RATE_HZ} Hz, so resample it first."
        )
    wanted = channel if database.channel is None else database.channel
    if wanted == EVERY_CHANNEL:
        return list(range(len(header.sig_name)))
    return [channel_index(wanted, header.sig_name, f"{path}.hea")]
