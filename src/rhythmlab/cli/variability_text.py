"""The result of ``rhythmlab variability`` as a table, with what was read and what was left out."""

from typing import Any

from rhythmlab.features.variability.names import VARIABILITY_METRICS

LABELLED = "labelled"
_REASONS = {
    "af": "in atrial fibrillation",
    "va": "in or across episodes of VA",
    "unreadable": "across unreadable signal",
    "doubtful": "beside a doubtful mark",
    "ectopic": "beside a beat that is not surely normal",
    "pause": "too long to be NN",
    "not_nn": "that the list does not show as NN",
    "filter": "dropped by --filter",
}
_AF_SOURCES = {
    "signal": "model-labelled from the intervals and the P waves",
    "intervals": "model-labelled from the intervals alone",
    "annotations": "annotated",
}


def table_of(result: dict[str, Any]) -> str:
    lines = [f"{result['recording']}: {_what_was_read(result)}", ""]
    for name, (unit, meaning) in VARIABILITY_METRICS.items():
        if name in result["missing"]:
            lines.append(f"{name:<9}{'missing':>12}      {meaning} ({result['missing'][name]})")
        else:
            lines.append(f"{name:<9}{result['metrics'][name]:>12.6g} {unit:<5}{meaning}")
    lines += ["", *_what_was_used(result)]
    if result["detector"] not in (None, LABELLED) and not result["filtered"]:
        lines.append("Every detected beat counts as normal. --filter drops most ectopic ones.")
    if result["intervals"] and not result["filtered"]:
        lines.append("Unlabelled beats count as normal. --filter drops most ectopic ones.")
    return "\n".join([*lines, "Research software, not a medical device."])


def _what_was_read(result: dict[str, Any]) -> str:
    size = f"{result['duration_s']:,.0f} s, {result['beats']:,} beats"
    if listed := result["intervals"]:
        return f"RR intervals in {listed['unit']} ({listed['column']!r}), {size}"
    if result["detector"] == LABELLED:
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
    if (af := result["af"])["seconds"]:
        fate = "--keep-af has kept it in" if af["kept"] else "It is left out; --keep-af keeps it"
        lines.append(
            f"Atrial fibrillation, {_AF_SOURCES[af['source']]}: {af['seconds']:,.0f} s. {fate}."
        )
    if uncounted := result["uncounted_s"]:
        parts = ", ".join(f"{reason} {seconds:,.1f} s" for reason, seconds in uncounted.items())
        lines.append(f"Beats could not be counted in: {parts}.")
    return lines
