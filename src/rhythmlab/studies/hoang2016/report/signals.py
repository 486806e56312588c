"""The section that shows how MV is measured: figures like the paper's 1, 3 and 4."""

from dataclasses import dataclass, replace

import matplotlib.figure
import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.dtw import dtw_path
from rhythmlab.features.variability.beats import Beats
from rhythmlab.features.variability.metrics import unbroken_intervals
from rhythmlab.features.variability.morphology import remove_baseline, shape_distances
from rhythmlab.records.recording import Recording
from rhythmlab.reports.blocks import Block, Figure, Section, Text
from rhythmlab.reports.clock import clock_axis
from rhythmlab.reports.drawing import NON_VA_COLOUR, VA_COLOUR, literal, new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.strips import draw_strip
from rhythmlab.reports.viewing import how_to_view
from rhythmlab.studies.hoang2016.report.results import CLASSES, Results
from rhythmlab.studies.hoang2016.stretches import cut_of, stretches_of

SHOWN_S = 60.0


@dataclass(frozen=True)
class _Example:
    """`times_s` count from `start_s`, where the segment starts in its record."""

    title: str
    start_s: float
    recording: Recording
    flat: FloatArray
    beats: Beats
    times_s: FloatArray
    distances: FloatArray


def signals_section(results: Results) -> Section:
    examples = [_example(results, label) for label in range(len(CLASSES))]
    drawn = {
        "baseline": (
            "The start of the first healthy segment, before and after median filters of 200 ms "
            "and 600 ms remove its baseline, with its beats (the paper's Figure 1).",
            _baseline(examples[0]),
        ),
        "warping": (
            "Two consecutive beats, as cut and as dynamic time warping aligns them. What still "
            "differs is their distance (the paper's Figure 3).",
            _warping(examples[0]) if len(examples[0].times_s) else None,
        ),
        "distances": (
            "The distance between consecutive beats after a median over 8, in the first segment "
            "of each class. The vertical scales differ (the paper's Figure 4).",
            _distances(examples),
        ),
    }
    blocks: list[Block] = [
        Text(
            "Morphological variability (MV) is the power, from 0.30 to 0.55 Hz, in the series of "
            "distances between the shapes of consecutive beats."
        )
    ]
    blocks += [
        Figure(name, caption, picture_of(figure, simulated=results.simulated))
        for name, (caption, figure) in drawn.items()
        if figure is not None
    ]
    return Section("From the ECG to morphological variability", [*blocks, Text(how_to_view())])


def _example(results: Results, label: int) -> _Example:
    database = next(d for d in results.databases if results.cohort[d.name]["label"] == label)
    record = database.records[0]
    cut = cut_of(database, record, results.cohort[database.name]["cut"])
    cut = replace(cut, duration_s=min(SHOWN_S, cut.duration_s or SHOWN_S))
    stretch = next(stretches_of(database.folder / record, cut))
    recording, beats = stretch.recording, stretch.beats(results.config["detector"])
    return _Example(
        f"{database.name}/{record} ({CLASSES[label]})",
        stretch.start_s,
        recording,
        remove_baseline(recording.millivolts, recording.rate_hz),
        beats,
        *shape_distances(recording, beats, unbroken_intervals(recording, beats)),
    )


def _baseline(example: _Example) -> matplotlib.figure.Figure:
    figure, (before, after) = new_figure(2, 1, size=(10, 4.2), sharex=True)
    rate_hz, start_s, marks = example.recording.rate_hz, example.start_s, example.beats.samples
    draw_strip(before, example.recording.millivolts, rate_hz, start_s=start_s, title=example.title)
    draw_strip(after, example.flat, rate_hz, start_s=start_s, title="Baseline removed", marks=marks)
    clock_axis(after)
    before.set_xlabel("")
    return figure


def _warping(example: _Example) -> matplotlib.figure.Figure:
    """Show the pair that differs most in length, which gives warping the most to do."""
    marks, rate_hz = example.beats.samples, example.beats.rate_hz
    joints = np.searchsorted(marks, np.rint(example.times_s * rate_hz))
    joint = joints[np.abs(np.diff(marks, 2))[joints - 1].argmax()]
    pair = [example.flat[marks[i] : marks[i + 1]] for i in (joint - 1, joint)]
    figure, (cut, warped) = new_figure(1, 2, size=(10, 3.2), sharey=True)
    for beat, steps, name in zip(pair, dtw_path(*pair).T, ("A beat", "The next"), strict=True):
        cut.plot(np.arange(len(beat)) / rate_hz, beat, label=name)
        warped.plot(beat[steps])
    cut.set(title="As cut", xlabel="Time from the QRS mark (s)", ylabel="mV")
    warped.set(title="Aligned", xlabel="Step of the alignment")
    cut.legend()
    return figure


def _distances(examples: list[_Example]) -> matplotlib.figure.Figure:
    figure, panels = new_figure(1, 2, size=(10, 3))
    for axes, example, colour in zip(panels, examples, (NON_VA_COLOUR, VA_COLOUR), strict=True):
        axes.plot(example.start_s + example.times_s, example.distances, color=colour)
        axes.set(title=literal(example.title), ylabel="Distance (R heights²)")
        clock_axis(axes, most_ticks=5)
    return figure
