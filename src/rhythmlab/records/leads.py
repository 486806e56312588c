"""Finding a channel by name or number, and finding the ECG among a file's channels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile, pairwise

from rhythmlab.errors import InputError
from rhythmlab.records.units import COUNTS, is_other_unit, unit_named, voltage_unit, words

_ECG = re.compile(r"ecg|ekg|экг|ele[ck]tro[ck]ardio|心电|心電|심전도")
_WORD_FOR_LEAD = "lead|ableitung|d[eé]rivation|derivaci[oó]n|derivazione|afleiding"
_LEAD = re.compile(
    rf"({_WORD_FOR_LEAD})?((ml|d)?i{{1,3}}|av[rlf]|v[1-9]?r?|(m|mod)v[1-6]|mcl\d?"
    r"|c[mcs][1-6]|ml[1-6])"
    rf"|({_WORD_FOR_LEAD})\d?|llra|lara|llla|v[1-6]v[1-6]|leadd[1-4]"
)
# Leads in PhysioNet's European ST-T, QT, Long-Term ST and PTB databases, whose names also serve
# for a board's pins, an EEG cap's electrodes or the axes of a motion sensor.
_UNSURE_LEAD = re.compile(r"d ?[1-4]|[ea] s|a i")
_ORTHOGONAL_LEAD = re.compile(r"(v ?)?[xyz]")
_MOST_LEADS = 15
_LEAD_II = re.compile(rf"(ecg|ekg)?({_WORD_FOR_LEAD}|ml|d)?ii|d2|(ecg)?llra")
_LEAD_V1 = re.compile(rf"(ecg|ekg)?({_WORD_FOR_LEAD}|m)?v1|mcl1")
# These words rule a channel out even beside "ECG", as in "ECG rate" or "ECG_Status".
_OTHER_SIGNAL = re.compile(
    r"(emg|eog|resp\w*|rsp|pleth\w*|ppg|bvp|abp|art|n?i?bp|cvp|pap|icp|spo2|sao2|(et)?co2|temp|"
    r"temperature|acc|accel\w*|gyro\w*|mag|(air)?flow|eda|gsr|pressure|batt|battery|vbatt?|hr|hrv|"
    r"heartrate|bpm|rri?|ibi|rate|pulse|quality|status|markers?|events?|trigger|annotations?|"
    r"labels?|off|leadoff|peaks?|rpeaks?|onsets?|offsets?|phase|impedance|frequency|gain)(\d+[a-z]?)?"
)
# These do so only without it: "EEG EKG1-REF" and "ECG chest" are ECGs.
_OTHER_SITE = re.compile(
    r"(eeg|ecog|meg|pcg|thor|thorax|abd|abdo|abdomen|chin|leg|snore|nasal|therm\w*|position|light|"
    r"sound|audio|force|[lr]oc)(\d+[a-z]?)?"
)
_ELECTRODE = r"(fp|af|f|ft|fc|t|c|tp|cp|p|po|o)(z|[1-9]|10)"
_EEG_ELECTRODE = re.compile(rf"{_ELECTRODE}({_ELECTRODE}|[am][12]|ref|le|avg?)?")
_NO_NAME = re.compile(
    r"\d+|(ch|chan|channel|col|column|row|sig|signal|val|values?|data|samples?|voltage|amplitude|"
    r"analog|input|record|a|x|y)\d*"
)
_TIME = re.compile(r"t|tm|ts|\w*time|time\w*|elapsed|zeit\w*|temps|tiempo|tempo|tijd|время|时间")
_PROCESSING = re.compile(r"raw|filt\w*|clean\w*|smooth\w*|cal|uncal|norm\w*")


@dataclass(frozen=True)
class Channel:
    """A channel as its file describes it.

    `sensor` is what the file says that it measures, if it says so apart from the name.
    """

    name: str
    unit: str = ""
    sensor: str = ""


def choose_channel(asked: int | str | None, channels: Sequence[Channel], source: object) -> int:
    """Return the channel asked for, by name or number, or else find the ECG.

    That is the first of `ecg_channels`, or a file's only channel if nothing speaks against it.
    """
    if asked is not None:
        index = find_channel(asked, channels)
        if index is None:
            raise InputError(f"{source}: no channel {asked!r}. {_listed(channels)}")
        return index
    if found := ecg_channels(channels):
        return found[0]
    if len(channels) == 1 and not is_other_signal(channels[0]):
        return 0
    raise InputError(
        f"{source}: no channel is named as an ECG. {_listed(channels)} If you know that one of "
        "them is an ECG, choose it with --channel."
    )


def find_channel(asked: int | str, channels: Sequence[Channel]) -> int | None:
    """Find a channel by 0-based number, or by name whatever its case, spacing and unit."""
    if isinstance(asked, str):
        names = [channel.name for channel in channels]
        if asked in names:
            return names.index(asked)
        for spelling in (words, _without_unit, _bare_lead):
            spelt, wanted = [spelling(name) for name in names], spelling(asked)
            if wanted and wanted in spelt and not asked.strip().isdecimal():
                return spelt.index(wanted)
        if not re.fullmatch(r"\s*[0-9]{1,9}\s*", asked):
            return None
        asked = int(asked)
    return asked if 0 <= asked < len(channels) else None


def ecg_channels(channels: Sequence[Channel]) -> list[int]:
    """Return the channels that the file names as an ECG or as one of its leads, lead II first."""
    found = [
        index
        for index, channel in enumerate(channels)
        if names_ecg(channel.sensor or channel.name) and not is_other_signal(channel)
    ]
    found += _unsure_leads(channels, found)
    return sorted(found, key=lambda index: not _is_lead(_LEAD_II, channels[index]))


def _unsure_leads(channels: Sequence[Channel], sure: list[int]) -> list[int]:
    """Return the channels named like ``D3`` or ``X``, if every channel is then a lead."""
    if len(channels) > _MOST_LEADS or any(_ECG.search(channels[i].name.casefold()) for i in sure):
        return []

    def may_be_lead(channel: Channel) -> bool:
        # The S of E-S is no unit of time.
        spelling = _without_unit if voltage_unit(channel.name) else words
        name = " ".join(spelling(channel.name))
        if channel.sensor or is_other_signal(channel):
            return False
        if _ORTHOGONAL_LEAD.fullmatch(name):
            return len(channels) >= 3 and voltage_unit(channel.unit) not in (None, COUNTS)
        return bool(_UNSURE_LEAD.fullmatch(name))

    others = [index for index in range(len(channels)) if index not in sure]
    return others if all(may_be_lead(channels[index]) for index in others) else []


def other_leads(channels: Sequence[Channel], first: int) -> list[int]:
    """Return the ECG leads beside `first`. V1 leads them, as it differs most from a limb lead."""

    def is_copy(channel: Channel) -> bool:
        names = [_without_unit(each.name) for each in (channel, channels[first])]
        plain = [[word for word in name if not _PROCESSING.fullmatch(word)] for name in names]
        return plain[0] == plain[1] and names[0] != names[1]

    found = [i for i in ecg_channels(channels) if i != first and not is_copy(channels[i])]
    return sorted(found, key=lambda index: not _is_lead(_LEAD_V1, channels[index]))


def names_ecg(name: str) -> bool:
    parts = _without_unit(name)
    # What follows "Lead II" may be anything, such as the amplifier's name.
    lead = parts[:2] if parts[:1] == ["lead"] else parts
    return any(map(_ECG.search, parts)) or bool(_LEAD.fullmatch("".join(lead)))


def names_time(name: str) -> bool:
    return any(map(_TIME.fullmatch, words(name)[:2])) and not names_ecg(name)


def is_unnamed(channel: Channel) -> bool:
    """Tell whether a name, such as ``value`` or ``CH1``, says nothing of what was measured."""
    return all(_NO_NAME.fullmatch(word) or unit_named(word) for word in words(channel.name))


def _is_lead(lead: re.Pattern[str], channel: Channel) -> bool:
    parts = _without_unit(channel.sensor or channel.name)
    if lead.fullmatch("".join(parts)):
        return True
    # The device's name may stand around the lead's, as in "Intellivue/ECG_II_WAV".
    after_ecg = list(dropwhile(lambda word: not _ECG.search(word), parts))
    return any(map(lead.fullmatch, [*after_ecg, *map("".join, pairwise(after_ecg))]))


def is_other_signal(channel: Channel) -> bool:
    """Tell whether a channel's sensor, name or unit says that it is no ECG."""
    if channel.sensor:
        return not names_ecg(channel.sensor)
    name = channel.name
    # Names such as "ECGtoHR" and "EcgRate" run their words together.
    parts = words(name) + words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]\s*$", name)
    if any(map(_OTHER_SIGNAL.fullmatch, parts)) or any(
        map(is_other_unit, [channel.unit, *bracketed])
    ):
        return True
    if any(map(_ECG.search, parts)):
        return False
    electrode = _EEG_ELECTRODE.fullmatch("".join(_without_unit(name)))
    return bool(electrode) or any(map(_OTHER_SITE.fullmatch, parts))


def _bare_lead(name: str) -> list[str]:
    return [word for word in _without_unit(name) if word != "lead"]


def _listed(channels: Sequence[Channel]) -> str:
    shown = [f"{number} ({channel.name[:60]})" for number, channel in enumerate(channels[:100])]
    return f"Its channels are: {', '.join(shown) or 'none'}{', …' * (len(channels) > 100)}."


def _without_unit(name: str) -> list[str]:
    parts = words(name)
    is_chest_lead = parts[-2:] == ["lead", "v"]
    return parts[:-1] if len(parts) > 1 and unit_named(name) and not is_chest_lead else parts
