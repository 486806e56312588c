"""The tracks of the annotations that came with a record."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from rhythmlab.records.annotations import BEAT_SYMBOLS, Annotations
from rhythmlab.records.labels.edf_episodes import read_notes
from rhythmlab.records.rhythm_names import BRACKETED, NOISE_RHYTHM, UNLABELLED, standard_name
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.viewer.tracks import Style, Tone, Track, items_of, rate_track

# The classes of AAMI EC57, but for fusion beats, which are unusual here.
_BEAT_TONES = {
    **dict.fromkeys("NLRBej/", Tone.USUAL),
    **dict.fromkeys("AaJSnFf", Tone.UNUSUAL),
    **dict.fromkeys("VEr![]", Tone.VENTRICULAR),
}


def annotation_tracks(
    annotations: Annotations,
    rate_hz: float,
    duration_s: float,
    counted_as_va: Mapping[str, int] | None = None,
) -> list[Track]:
    """Return the rhythms as the studies read them, every mark as it stands, and the heart rate."""
    time_s = annotations.samples / rate_hz
    marks = list(zip(annotations.symbols, annotations.notes, strict=True))
    tones = [beat_tone(symbol) for symbol, _ in marks]
    texts = [f"{symbol} {note}".strip() for symbol, note in marks]
    tracks = [
        _rhythm_track(annotations, rate_hz, duration_s, counted_as_va),
        Track("Annotations", Style.MARKS, items_of(time_s, time_s, tones, texts)),
        rate_track(time_s[np.array([symbol in BEAT_SYMBOLS for symbol, _ in marks], dtype=bool)]),
    ]
    return [track for track in tracks if len(track.items)]


def beat_tone(symbol: str) -> Tone:
    return _BEAT_TONES.get(symbol, Tone.DOUBTFUL)


def edf_note_tracks(path: Path) -> list[Track]:
    notes = read_notes(path)
    start_s = [note.start_s for note in notes]
    end_s = [note.start_s + note.duration_s for note in notes]
    items = items_of(start_s, end_s, Tone.UNUSUAL, [note.text for note in notes])
    return [Track("EDF+ notes", Style.SPANS, items)] if notes else []


def _rhythm_track(
    annotations: Annotations,
    rate_hz: float,
    duration_s: float,
    counted_as_va: Mapping[str, int] | None,
) -> Track:
    # `rhythms_of` gives a value for each sample. Numbering the annotated samples 0, 1, 2, … gets
    # one for each stretch between two of them, in a small part of the memory.
    edges, numbers = np.unique(np.append(annotations.samples.clip(0), 0), return_inverse=True)
    numbered = replace(annotations, samples=numbers[:-1], vf_onset=None)
    rhythms = rhythms_of(numbered, len(edges), counted_as_va)
    changes = (np.diff(rhythms.codes) != 0) | np.diff(rhythms.noise)
    firsts = np.append(0, np.flatnonzero(changes) + 1)
    tones, texts = [], []
    for first in firsts:
        name, is_noise = rhythms.names[rhythms.codes[first]], rhythms.noise[first]
        text = "VF, from [ to ]" if name == BRACKETED else name
        texts.append(f"{text}, unreadable" if is_noise and name != NOISE_RHYTHM else text)
        if rhythms.va[first]:
            tones.append(Tone.VENTRICULAR)
        elif is_noise:
            tones.append(Tone.DOUBTFUL)
        else:
            tones.append(Tone.USUAL if standard_name(name) == "N" else Tone.UNUSUAL)
    start_s = edges[firsts] / rate_hz
    end_s = np.append(start_s[1:], max(duration_s, edges[-1] / rate_hz))
    items = items_of(start_s, end_s, tones, texts)
    return Track("Annotated rhythm", Style.SPANS, items[items["text"] != UNLABELLED])
