"""The course of a simulated record: which rhythm holds when."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

_ACT_S = 120


@dataclass(frozen=True)
class Episode:
    """A stretch of one rhythm. `conduction` is the symbol of its supraventricular beats."""

    start_s: float
    stop_s: float
    rhythm: str
    conduction: str = "N"


def sinus_course(duration_s: float, number: int, rng: Generator) -> list[Episode]:
    return [Episode(0.0, duration_s, "N")]


def ambulatory_course(duration_s: float, number: int, rng: Generator) -> list[Episode]:
    """Sinus rhythm with intermittent bundle branch blocks; every third record has one run of VT."""
    usual = "NLNR"[number % 4]
    first, second = (symbol for symbol in "NLR" if symbol != usual)
    steps = [("N", usual, 4.0), ("N", first, 1.5), ("N", usual, 2.0), ("N", second, 1.5)]
    steps += [("AFIB" if number % 2 else "N", usual, 2.0)]
    steps *= _acts(duration_s)
    if number % 3 == 1:
        steps.insert(3, ("VT", usual, 0.8))
    return _laid_out(steps, duration_s, rng)


def malignant_course(duration_s: float, number: int, rng: Generator) -> list[Episode]:
    """Recurring VT, flutter and VF, among the rhythms and noise that are mistaken for them."""
    conduction = "NNLR"[number % 4]
    steps = []
    for act in range(number, number + _acts(duration_s)):
        steps += [
            ("N", conduction, 4.0),
            (("SVTA", "AFIB")[act % 2], "L" if act % 4 == 0 else conduction, 1.3),
            (("VT", "VT", "VFL")[act % 3], conduction, 2.0),
            (("VF", "VFL", "VF", "VT")[act % 4], conduction, 2.0),
            (("ASYS", "N")[act % 2], conduction, 0.8),
            ("NOISE", conduction, 1.0),
            ("N", conduction, 1.2),
        ]
    return _laid_out(steps, duration_s, rng)


def arrest_course(duration_s: float, number: int, rng: Generator) -> list[Episode]:
    """One onset of sustained VF. Every other record goes on to a shock's artefact and recovery."""
    conduction = "NRNL"[number % 4]
    steps = [("N", conduction, 4.0), ("NOISE", conduction, 0.7)]
    steps += [(("AFIB", "SVTA", "N")[number % 3], conduction, 1.5)]
    steps += [("VFL", conduction, 0.8), ("VF", conduction, 2.7)]
    if number % 2 == 0:
        steps += [("NOISE", conduction, 0.5), ("N", conduction, 1.5)]
    return _laid_out(steps, duration_s, rng)


def _acts(duration_s: float) -> int:
    return max(1, int(duration_s // _ACT_S))


def _laid_out(
    steps: list[tuple[str, str, float]], duration_s: float, rng: Generator
) -> list[Episode]:
    """Share the duration among (rhythm, conduction, weight) steps, roughly by weight."""
    weights = np.array([weight for *_, weight in steps]) * rng.uniform(0.8, 1.2, len(steps))
    edges_s = np.concatenate([[0], weights.cumsum() / weights.sum() * duration_s]).tolist()
    return [
        Episode(start_s, stop_s, rhythm, conduction)
        for start_s, stop_s, (rhythm, conduction, _) in zip(
            edges_s, edges_s[1:], steps, strict=False
        )
    ]
