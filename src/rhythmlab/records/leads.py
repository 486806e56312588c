"""Finding the ECG among a file's channels."""

import re
from collections.abc import Sequence
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.recording import channel_index, listed_channels
from rhythmlab.records.units import unit_named, words

_ECG = re.compile(r"(ecg|ekg|экг|electrocardio|elektrokardio|心电|心電)\w*")
_LEAD = re.compile(r"(lead|ml|d)?(i{1,3})|av[rlf]|(lead|m)?v[1-9]?r?|mcl\d?|c[mcs]\d|(lead|ml)\d?")
_LEAD_II = re.compile(r"(ecg|ekg)?(lead|ml|d)?ii")
_OTHER_SIGNAL = re.compile(
    r"(eeg|emg|eog|resp|pleth|ppg|abp|art|bp|cvp|pap|spo2|sao2|temp|acc|accel|flow|airflow|eda|"
    r"hr|bpm|rr|ibi|rate|pulse|quality|status|marker|events?|annotations?|label|off|peaks?)\d*"
)


def choose_channel(channel: int | str | None, names: Sequence[str], source: Path) -> int:
    """Return the channel asked for, by name or number, or else find the ECG.

    Lead II comes first, then the first channel that is named as an ECG or one of its leads, then a
    file's only channel, unless its name says that it is something else.
    """
    if channel is not None:
        return _asked_for(channel, names, source)
    candidates = {
        index: _without_unit(name)
        for index, name in enumerate(names)
        if not any(map(_OTHER_SIGNAL.fullmatch, words(name)))
    }
    for index, parts in candidates.items():
        if _LEAD_II.fullmatch("".join(parts)):
            return index
    for index in candidates:
        if names_ecg(names[index]):
            return index
    if len(names) == 1 and candidates:
        return 0
    raise InputError(
        f"{source}: no channel is named as an ECG. Its channels are: {listed_channels(names)}. "
        "Choose one with --channel."
    )


def names_ecg(name: str) -> bool:
    parts = _without_unit(name)
    return any(map(_ECG.search, parts)) or bool(_LEAD.fullmatch("".join(parts)))


def _asked_for(channel: int | str, names: Sequence[str], source: Path) -> int:
    if isinstance(channel, str):
        for spelling in (words, _without_unit):
            spelt = [spelling(name) for name in names]
            if words(channel) and words(channel) in spelt:
                return spelt.index(words(channel))
        if channel.strip().isdecimal():
            channel = int(channel)
    return channel_index(channel, names, source)


def _without_unit(name: str) -> list[str]:
    parts = words(name)
    return parts[:-1] if len(parts) > 1 and unit_named(name) else parts
