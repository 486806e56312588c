"""One channel of a recording, and how a channel is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError


@dataclass(frozen=True)
class Recording:
    """A single lead. Invalid samples are NaN."""

    millivolts: FloatArray
    rate_hz: float
    lead: str = ""

    @property
    def duration_s(self) -> float:
        return len(self.millivolts) / self.rate_hz


def channel_index(channel: int | str, names: Sequence[str], source: object) -> int:
    """Find a channel by 0-based number or by name, whatever its case."""
    if isinstance(channel, str):
        folded = [name.strip().casefold() for name in names]
        if channel.strip().casefold() in folded:
            return folded.index(channel.strip().casefold())
    elif 0 <= channel < len(names):
        return channel
    raise InputError(
        f"{source}: no channel {channel!r}. Its channels are: {listed_channels(names)}."
    )


def listed_channels(names: Sequence[str]) -> str:
    return ", ".join(f"{number} ({name})" for number, name in enumerate(names)) or "none"
