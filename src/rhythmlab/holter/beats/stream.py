"""The beat finder as its callers meet it: samples in, labelled beats out."""

import math

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.holter.beats.beat_rows import FILL, READABLE
from rhythmlab.holter.beats.blocks import BLOCK_S, MARGIN_S, Block, BlockCutter
from rhythmlab.holter.beats.candidates import CandidateFinder, Candidates
from rhythmlab.holter.beats.comparison import Comparer
from rhythmlab.holter.beats.findings import VENTRICULAR, Findings
from rhythmlab.holter.beats.flutter import FlutterWatch
from rhythmlab.holter.beats.gallery import BeatTemplate, Gallery
from rhythmlab.holter.beats.labelling import label
from rhythmlab.holter.beats.marks import Marker, Marks
from rhythmlab.holter.beats.network import BeatModel, mean_over_leads
from rhythmlab.holter.beats.quality import unreadable_spans
from rhythmlab.holter.beats.runs import RunFinder
from rhythmlab.holter.beats.sustained import SvtWatch

MIN_RATE_HZ, MAX_RATE_HZ = 100.0, 10_000.0
MOST_LEADS = 2
# How far before its block a mark can lie.
_EARLIEST_S = 0.25
# A beat is returned once the signal has gone on for at most this long after it.
DELAY_S = 2 * BLOCK_S + MARGIN_S + _EARLIEST_S
_NOTHING = Findings()


class BeatFinder:
    """Finds and labels the beats of one recording, whole or as it arrives, in flat memory.

    Results come at most `DELAY_S` late. They do not depend on how the samples were cut into
    chunks, nor on any lead's unit, offset or polarity.
    """

    def __init__(self, rate_hz: float, leads: int, model: BeatModel) -> None:
        if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
            raise InputError(
                f"Beats are found at sampling rates from {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz, "
                f"not {rate_hz:g}. Check the rate, or resample the signal."
            )
        if not 1 <= leads <= MOST_LEADS:
            raise InputError(
                f"Beats are found in one or two leads, not {leads}. Give a row for each sample "
                "and a column for each lead."
            )
        self._leads, self._model = leads, model
        self._cutter = BlockCutter(float(rate_hz), leads)
        self._candidates = CandidateFinder(leads)
        self._marker = Marker(model.finding)
        self._comparer = Comparer(leads)
        self._runs = RunFinder()
        self._flutter = FlutterWatch()
        self._svt = SvtWatch()
        self._gallery = Gallery(leads)
        self._waiting: tuple[Block, Candidates] | None = None
        self._finished = False

    def push(self, chunk: ArrayLike) -> Findings:
        """Take the next samples, a column for each lead, and return what they settle.

        NaN is an invalid sample. A run is returned once it has ended.
        """
        samples = as_columns(chunk)
        if self._finished:
            raise InputError("This recording is finished. Use a new beat finder for the next.")
        if len(samples) and samples.shape[1] != self._leads:
            raise InputError(
                f"A chunk has {samples.shape[1]} columns, and the recording has {self._leads} "
                "leads. Give a row for each sample and a column for each lead."
            )
        found = [self._take(block) for block in self._cutter.push(samples)]
        return Findings.join(found) if found else _NOTHING

    def finish(self) -> Findings:
        """End the recording, and return the rest."""
        if self._finished:
            return _NOTHING
        self._finished = True
        found = [self._take(block) for block in self._cutter.finish()]
        return Findings.join([*found, self._settle(None)])

    def templates(self) -> list[BeatTemplate]:
        """Return the shapes of the beats so far: by label, and the commonest first."""
        return self._gallery.templates()

    def _take(self, block: Block) -> Findings:
        candidates = self._candidates.find(block)
        found = self._settle(self._marker.mark(block, candidates))
        self._waiting = block, candidates
        return found

    def _settle(self, later: Marks | None) -> Findings:
        """Label the block that is waiting, now that the one after it is marked."""
        compared = self._comparer.push(later)
        if self._waiting is None:
            return _NOTHING
        block, candidates = self._waiting
        kept, labels, ventricular = label(self._model, compared)
        time_s = compared.time_s[kept]
        inside = (kept >= compared.inside.start) & (kept < compared.inside.stop)
        beats = compared.beats.take(kept[inside], axis=1)
        fills = mean_over_leads(beats[..., FILL], beats[..., READABLE] > 0)
        flutter = np.zeros(len(kept), np.bool_)
        flutter[inside] = self._flutter.push(time_s[inside], ventricular[inside], fills)
        labels[flutter] = VENTRICULAR
        if self._model.weighs_rhythm:
            labels[inside] = self._svt.push(time_s[inside], labels[inside])
        listed = inside & ~flutter
        self._gallery.add(beats, labels[inside], listed[inside])
        until_s = math.inf if later is None else block.start_s + BLOCK_S - _EARLIEST_S
        return Findings(
            time_s[listed],
            labels[listed],
            ventricular[listed],
            self._runs.push(time_s[inside], labels[inside], ventricular[inside], until_s),
            unreadable_spans(block, candidates, time_s, labels, flutter),
        )


def findings_of(millivolts: ArrayLike, rate_hz: float, model: BeatModel) -> Findings:
    """Analyse a whole recording of one or two leads."""
    samples = as_columns(millivolts)
    finder = BeatFinder(rate_hz, samples.shape[1], model)
    return Findings.join([finder.push(samples), finder.finish()])


def as_columns(signal: ArrayLike) -> FloatArray:
    try:
        if np.iscomplexobj(signal):
            raise TypeError("they are complex")
        if isinstance(signal, np.ma.MaskedArray):
            signal = np.ma.filled(signal.astype(np.float64), np.nan)
        samples = np.asarray(signal, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The samples must be real numbers ({error}).") from error
    if samples.ndim not in (1, 2):
        raise InputError(
            f"The samples have the shape {samples.shape}. Give one lead as a run of numbers, or "
            "two as a row for each sample and a column for each lead."
        )
    return samples[:, None] if samples.ndim == 1 else samples
