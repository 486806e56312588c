"""When a simulated heart beats, and with which kind of beat."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from rhythmlab.records.simulation.episodes import Episode
from rhythmlab.records.simulation.patients import Patient

_WITHOUT_BEATS = {"VF", "VFL", "ASYS"}
# The ranges overlap, so that rate alone does not tell VT from a supraventricular tachycardia.
_TACHYCARDIA_RR_S = {"VT": (0.27, 0.5), "SVTA": (0.3, 0.42)}
_PREMATURITY = {"V": 0.62, "A": 0.68}
_SHORTEST_RR_S = 0.25


@dataclass(frozen=True)
class Beat:
    time_s: float
    symbol: str
    rr_s: float


def draw_beats(episodes: Sequence[Episode], patient: Patient, rng: Generator) -> list[Beat]:
    beats: list[Beat] = []
    for episode in episodes:
        if episode.rhythm in _WITHOUT_BEATS:
            continue
        follows_on = beats and episode.start_s - beats[-1].time_s < 2 * patient.rr_s
        time_s = beats[-1].time_s if follows_on else episode.start_s
        for symbol, rr_s in _intervals(episode, patient, rng):
            time_s += max(rr_s, _SHORTEST_RR_S)
            if time_s >= episode.stop_s:
                break
            time_s = max(time_s, episode.start_s)
            beats.append(Beat(time_s, symbol, rr_s))
    return beats


def _intervals(episode: Episode, patient: Patient, rng: Generator) -> Iterator[tuple[str, float]]:
    """Yield each beat's symbol and the interval before it, without end."""
    if episode.rhythm in _TACHYCARDIA_RR_S:
        rr_s = rng.uniform(*_TACHYCARDIA_RR_S[episode.rhythm])
        while True:
            yield "V" if episode.rhythm == "VT" else episode.conduction, rr_s * rng.normal(1, 0.025)
    elif episode.rhythm == "AFIB":
        while True:
            yield episode.conduction, 0.3 + rng.gamma(3, patient.rr_s / 9)
    else:
        yield from _sinus_intervals(episode, patient, rng)


def _sinus_intervals(
    episode: Episode, patient: Patient, rng: Generator
) -> Iterator[tuple[str, float]]:
    """Breathing, the baroreflex and a slow drift vary the rate; ectopic beats come early."""
    breathing_hz, phase = rng.uniform(0.2, 0.32), rng.uniform(0, 2 * np.pi)
    shares = {"V": patient.ventricular_share, "A": patient.atrial_share}
    # Where ectopy is common, each episode shows both kinds early, so short records have them too.
    early = {3: "V", 7: "A"} if patient.ventricular_share > 0.01 else {}
    time_s, drift, pause, count = 0.0, rng.normal(), 0.0, 0
    while True:
        drift = 0.99 * drift + 0.14 * rng.normal()
        swing = 0.45 * np.sin(2 * np.pi * breathing_hz * time_s + phase)
        swing += 0.55 * np.sin(2 * np.pi * 0.1 * time_s + drift) + 0.8 * drift + 0.15 * rng.normal()
        rr_s = patient.rr_s * float(np.exp(patient.variability * swing))
        drawn = [symbol for symbol, share in shares.items() if rng.random() < share]
        ectopic = early.get(count) or (drawn[0] if drawn and not pause else None)
        if ectopic:
            symbol, rr_s = ectopic, rr_s * _PREMATURITY[ectopic]
        else:
            symbol, rr_s = episode.conduction, rr_s * (1 + pause)
        # A ventricular beat leaves the sinus node's timing alone; an atrial one resets it.
        pause = {"V": 1 - _PREMATURITY["V"], "A": 0.08}.get(symbol, 0.0)
        time_s, count = time_s + rr_s, count + 1
        yield symbol, rr_s
