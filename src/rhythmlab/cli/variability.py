"""``rhythmlab variability``: the HRV and MV metrics of a user's recording."""

import json
import math
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rhythmlab.cli.options import AfModelFile, BeatModelFile, Channel, Rate, Units
from rhythmlab.cli.outputs import print_warnings
from rhythmlab.cli.variability_text import LABELLED, table_of
from rhythmlab.errors import InputError
from rhythmlab.features.variability.names import VARIABILITY_METRICS

if TYPE_CHECKING:
    from rhythmlab.features.variability.heart_rate import Intervals
    from rhythmlab.features.variability.user_beats import Span, UserBeats
    from rhythmlab.holter.rhythms.given_beats import KnownAf
    from rhythmlab.holter.rhythms.model import AfModel

# It rises only if a key goes or changes its meaning. Keys may be added.
FORMAT_VERSION = 1
# Metrics from less than half of a recording may not describe it.
_LEAST_USED_SHARE = 0.5

app = typer.Typer()


class Detector(StrEnum):
    labelled = LABELLED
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
    af_model: AfModelFile = None,
    annotator: Annotated[
        str | None,
        typer.Option(metavar="EXT", help="Take the beats from this WFDB annotation file instead."),
    ] = None,
    filter_outliers: Annotated[
        bool, typer.Option("--filter", help="Drop intervals that are far from their neighbours.")
    ] = False,
    keep_af: Annotated[
        bool, typer.Option("--keep-af", help="Do not leave out atrial fibrillation.")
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
    from rhythmlab.holter.rhythms.given_beats import (
        FROM_SIGNAL,
        KnownAf,
        af_of_intervals,
        annotated_af,
    )
    from rhythmlab.holter.rhythms.shipped import af_model_at
    from rhythmlab.holter.spans import overlap, total_s
    from rhythmlab.records.user_files import read_intervals

    span = user_beats.Span(start_s, duration_s)
    listed = None if annotator else read_intervals(recording, channel, units)
    if beat_model and (listed or annotator or detector != Detector.labelled):
        raise InputError(
            f"{beat_model}: a beat model has no use with a list of intervals, --annotator or "
            "another --detector. Leave out --beat-model."
        )
    for_af, found = af_model_at(af_model), None
    if listed:
        intervals = user_intervals.intervals_in(listed, span)
        causes, warnings = {"not_nn": ~intervals.nn}, list(listed.warnings)
        if rate_hz is not None:
            warnings.append(
                f"{listed.source}: it is a list of RR intervals, so --rate is not used. If it is "
                "an ECG after all, give its unit with --units."
            )
        read, af = _read_as_list(intervals), af_of_intervals(intervals, for_af)
    else:
        found = _beats(
            recording, channel, rate_hz, units, span, detector, annotator, beat_model, for_af
        )
        user_beats.check_count(found, recording)
        intervals, causes, warnings = found.intervals, found.causes, found.warnings
        read = _read_as_beats(found)
        if found.af is not None:
            af = KnownAf(FROM_SIGNAL, found.af)
        else:
            af = annotated_af(found, start_s) or af_of_intervals(intervals, for_af)
    warnings += _af_warnings(af, keep_af, recording)
    middles_s = intervals.end_s - intervals.length_s / 2
    in_af = overlap([] if keep_af else af.episodes, middles_s, middles_s)
    causes = {"af": in_af} | causes
    intervals = replace(intervals, nn=intervals.nn & ~in_af)
    shapes = BandPowers({})
    if found and found.recording:
        shapes = metrics.shape_variability(found.recording, found.beats, found.unbroken & ~in_af)
    used = without_outliers(intervals) if filter_outliers else intervals
    bands = frequency_domain(used)
    values = dict.fromkeys(VARIABILITY_METRICS, math.nan) | time_domain(used)
    values |= bands.powers | shapes.powers
    missing = omissions.why_missing(values, intervals, used, has_signal=bool(shapes.powers))
    if in_af.any() and not intervals.nn.any():
        missing = dict.fromkeys(missing, "no NN interval is outside atrial fibrillation")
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
        "af_model": str(af_model) if af_model else None,
        "af": {
            "source": af.source,
            "episodes": len(af.episodes),
            "seconds": round(total_s(af.episodes), 3),
            "suspected_seconds": round(total_s(af.suspected), 3),
            "kept": keep_af,
        },
        "metrics": {
            name: value if math.isfinite(value) else None for name, value in values.items()
        },
        "missing": missing | bands.missing | shapes.missing,
        "units": {name: unit for name, (unit, _) in VARIABILITY_METRICS.items()},
    }
    typer.echo(json.dumps(result, indent=2) if as_json else table_of(result))


def _beats(
    path: Path,
    channel: str | None,
    rate_hz: float | None,
    units: str | None,
    span: "Span",
    detector: Detector,
    annotator: str | None,
    beat_model: Path | None,
    af_model: "AfModel",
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
    return labelled_beats(leads, span, model, af_model)


def _read_as_list(intervals: "Intervals") -> dict[str, Any]:
    return {
        "lead": None,
        "second_lead": None,
        "rate_hz": None,
        "duration_s": float(intervals.end_s[-1] - intervals.end_s[0] + intervals.length_s[0]),
        "beats": len(intervals.nn) + 1,
        "uncounted_s": {},
    }


def _read_as_beats(found: "UserBeats") -> dict[str, Any]:
    return {
        "lead": found.recording.lead if found.recording else None,
        "second_lead": found.second_lead,
        "rate_hz": found.beats.rate_hz,
        "duration_s": found.duration_s,
        "beats": found.count,
        "uncounted_s": {reason: round(s, 3) for reason, s in found.uncounted_s.items()},
    }


def _af_warnings(af: "KnownAf", kept: bool, recording: Path) -> list[str]:
    from rhythmlab.holter.spans import total_s

    warnings = []
    if af.episodes and kept:
        warnings.append(
            f"{recording}: {total_s(af.episodes):,.0f} s of atrial fibrillation are kept in, and "
            "the metrics do not have their usual meaning there."
        )
    if af.suspected:
        warnings.append(
            f"{recording}: {total_s(af.suspected):,.0f} s may be atrial fibrillation, and are kept "
            "in: by the intervals alone they could also be sinus arrhythmia or ectopic beats."
        )
    return warnings
