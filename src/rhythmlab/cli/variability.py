"""``rhythmlab variability``: the HRV and MV metrics of a user's recording."""

import json
import math
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rhythmlab.cli.options import BeatModelFile, Channel, Rate, Units
from rhythmlab.cli.outputs import print_warnings
from rhythmlab.errors import InputError
from rhythmlab.features.variability.names import VARIABILITY_METRICS

if TYPE_CHECKING:
    from rhythmlab.features.variability.user_beats import Span, UserBeats

# It rises only if a key goes or changes its meaning. Keys may be added.
FORMAT_VERSION = 1
_REASONS = {
    "va": "in or across episodes of VA",
    "unreadable": "across unreadable signal",
    "doubtful": "beside a doubtful mark",
    "ectopic": "beside a beat that is not surely normal",
    "pause": "too long to be NN",
    "not_nn": "that the list does not show as NN",
    "filter": "dropped by --filter",
}
_LEAST_USED_SHARE = 0.5

app = typer.Typer()


class Detector(StrEnum):
    labelled = "labelled"
    pan_tompkins = "pan_tompkins"
    gqrs = "gqrs"


@app.command()
def variability(
    recording: Annotated[Path, typer.Argument(help="An ECG recording, or a list of RR intervals.")],
    channel: Channel = None,
    rate_hz: Rate = None,
    units: Units = None,
    start_s: Annotated[
        float, typer.Option("--start", metavar="SECONDS", min=0, help="Where to begin.")
    ] = 0.0,
    duration_s: Annotated[
        float | None,
        typer.Option("--duration", metavar="SECONDS", min=1, help="How much to use, if not all."),
    ] = None,
    detector: Annotated[
        Detector,
        typer.Option(help="What finds the beats. Only the first tells normal from ectopic."),
    ] = Detector.labelled,
    beat_model: BeatModelFile = None,
    annotator: Annotated[
        str | None,
        typer.Option(metavar="EXT", help="Take the beats from this WFDB annotation file instead."),
    ] = None,
    filter_outliers: Annotated[
        bool, typer.Option("--filter", help="Drop intervals that are far from their neighbours.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not a table.")] = False,
) -> None:
    """Print a recording's heart-rate and morphological variability."""
    from rhythmlab.features.variability import metrics, omissions, user_beats, user_intervals
    from rhythmlab.features.variability.bands import BandPowers
    from rhythmlab.features.variability.heart_rate import (
        frequency_domain,
        time_domain,
        without_outliers,
    )
    from rhythmlab.records.user_files import read_intervals

    span = user_beats.Span(start_s, duration_s)
    listed = None if annotator else read_intervals(recording, channel, units)
    if beat_model and (listed or annotator or detector != Detector.labelled):
        raise InputError(
            f"{beat_model}: a beat model has no use with a list of intervals, --annotator or "
            "another --detector. Leave out --beat-model."
        )
    shapes = BandPowers({})
    if listed:
        intervals = user_intervals.intervals_in(listed, span)
        causes = {"not_nn": ~intervals.nn}
        warnings = listed.warnings + [
            f"{listed.source}: it is a list of RR intervals, so --rate is not used. If it is an "
            "ECG after all, give its unit with --units."
        ] * (rate_hz is not None)
        read: dict[str, Any] = {
            "lead": None,
            "second_lead": None,
            "rate_hz": None,
            "duration_s": float(intervals.end_s[-1] - intervals.end_s[0] + intervals.length_s[0]),
            "beats": len(intervals.nn) + 1,
            "uncounted_s": {},
        }
    else:
        found = _beats(recording, channel, rate_hz, units, span, detector, beat_model, annotator)
        user_beats.check_count(found, recording)
        intervals, causes, warnings = found.intervals, found.causes, found.warnings
        if found.recording:
            shapes = metrics.shape_variability(found.recording, found.beats, found.unbroken)
        read = {
            "lead": found.recording.lead if found.recording else None,
            "second_lead": found.second_lead,
            "rate_hz": found.beats.rate_hz,
            "duration_s": found.duration_s,
            "beats": found.count,
            "uncounted_s": {reason: round(s, 3) for reason, s in found.uncounted_s.items()},
        }
    used = without_outliers(intervals) if filter_outliers else intervals
    bands = frequency_domain(used)
    values = dict.fromkeys(VARIABILITY_METRICS, math.nan) | time_domain(used)
    values |= bands.powers | shapes.powers
    missing = omissions.why_missing(values, intervals, used, has_signal=bool(shapes.powers))
    if leaked := bands.leaked | shapes.leaked:
        shares = ", ".join(f"{share:.0%} of {name}" for name, share in leaked.items())
        warnings.append(
            f"{recording}: the gaps where intervals are left out scatter power between the bands. "
            f"That makes up about {shares}."
        )
    used_s = float(used.length_s[used.nn].sum())
    if 0 < used_s < _LEAST_USED_SHARE * read["duration_s"]:
        warnings.append(
            f"{recording}: NN intervals cover only {used_s / read['duration_s']:.0%} of the time, "
            "so the metrics, and the powers above all, may not describe the whole of it."
        )
    print_warnings(warnings)
    result = {
        "format": FORMAT_VERSION,
        "recording": str(recording),
        **read,
        "start_s": start_s,
        "detector": None if annotator or listed else detector.value,
        "beat_model": str(beat_model) if beat_model else None,
        "annotator": annotator,
        "intervals": {"column": listed.name, "unit": listed.unit} if listed else None,
        "warnings": warnings,
        "filtered": filter_outliers,
        "used": {"intervals": int(used.nn.sum()), "seconds": round(used_s, 3)},
        "left_out": omissions.left_out(intervals, used, causes),
        "metrics": {
            name: value if math.isfinite(value) else None for name, value in values.items()
        },
        "missing": missing | bands.missing | shapes.missing,
        "units": {name: unit for name, (unit, _) in VARIABILITY_METRICS.items()},
    }
    typer.echo(json.dumps(result, indent=2) if as_json else _table(result))


def _beats(
    path: Path,
    channel: str | None,
    rate_hz: float | None,
    units: str | None,
    span: "Span",
    detector: Detector,
    beat_model: Path | None,
    annotator: str | None,
) -> "UserBeats":
    from rhythmlab.features.variability.user_beats import beats_of_annotator, unlabelled_beats
    from rhythmlab.records.user_files import open_leads, open_recording

    if annotator is not None:
        return beats_of_annotator(path, channel, rate_hz, units, span, annotator)
    if detector != Detector.labelled:
        return unlabelled_beats(open_recording(path, channel, rate_hz, units), span, detector)

    from rhythmlab.holter.beats.model_file import load_beat_model
    from rhythmlab.holter.beats.shipped import shipped_beat_model
    from rhythmlab.holter.labelled_beats import labelled_beats

    leads = open_leads(path, channel, rate_hz, units)
    model = load_beat_model(beat_model) if beat_model else shipped_beat_model()
    return labelled_beats(leads, span, model)


def _table(result: dict[str, Any]) -> str:
    lines = [f"{result['recording']}: {_what_was_read(result)}", ""]
    for name, (unit, meaning) in VARIABILITY_METRICS.items():
        if name in result["missing"]:
            lines.append(f"{name:<9}{'missing':>12}      {meaning} ({result['missing'][name]})")
        else:
            lines.append(f"{name:<9}{result['metrics'][name]:>12.6g} {unit:<5}{meaning}")
    lines += ["", *_what_was_used(result)]
    if result["detector"] not in (None, Detector.labelled) and not result["filtered"]:
        lines.append("Every detected beat counts as normal. --filter drops most ectopic ones.")
    if result["intervals"] and not result["filtered"]:
        lines.append("Unlabelled beats count as normal. --filter drops most ectopic ones.")
    return "\n".join([*lines, "Research software, not a medical device."])


def _what_was_read(result: dict[str, Any]) -> str:
    size = f"{result['duration_s']:,.0f} s, {result['beats']:,} beats"
    if listed := result["intervals"]:
        return f"RR intervals in {listed['unit']} ({listed['column']!r}), {size}"
    if result["detector"] == Detector.labelled:
        second = result["second_lead"]
        source = ", model-labelled" + (f" with lead {second!r} too" if second else "")
    else:
        source = f" from {result['detector'] or 'the .' + result['annotator'] + ' file'}"
    lead = f"lead {result['lead']!r}, " if result["lead"] else ""
    return f"{lead}{result['rate_hz']:g} Hz, {size}{source}"


def _what_was_used(result: dict[str, Any]) -> list[str]:
    used, left_out = result["used"], result["left_out"]
    total = used["intervals"] + sum(part["intervals"] for part in left_out.values())
    lines = [
        f"Used {used['intervals']:,} of {total:,} intervals, which cover {used['seconds']:,.0f} of "
        f"{result['duration_s']:,.0f} s."
    ]
    lines += [
        f"Left out {part['intervals']:,} {_REASONS[reason]} ({part['seconds']:,.1f} s)."
        for reason, part in left_out.items()
    ]
    if uncounted := result["uncounted_s"]:
        parts = ", ".join(f"{reason} {seconds:,.1f} s" for reason, seconds in uncounted.items())
        lines.append(f"Beats could not be counted in: {parts}.")
    return lines
