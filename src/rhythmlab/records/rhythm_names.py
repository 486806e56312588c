"""The names of rhythms, as PhysioNet's databases and people write them."""

import re

BRACKETED = "["
"""The time from ``[`` to ``]`` that no note names. It is VF."""
UNLABELLED = "unlabelled"
NOISE_RHYTHM = "NOISE"
ASYSTOLE_RHYTHM = "ASYS"
VA_RHYTHMS = ("VF", "VFIB", "VFL", "VT")

# Each rhythm's code in PhysioNet's databases, and the other ways in which it is written.
_SPELLINGS = {
    "VF": ("ventricular fibrillation", "vent fib"),
    "VFL": ("ventricular flutter", "V flutter", "V flut"),
    "VT": ("ventricular tachycardia", "V tach", "V tachy", "V tac", "vent tach"),
    "N": ("normal", "sinus", "SR", "sinus rhythm", "normal sinus", "normal sinus rhythm"),
    "AFIB": ("atrial fibrillation", "atrial fib"),
    "AFL": ("atrial flutter", "A flutter", "A flut"),
    "SVTA": ("SVT", "supraventricular tachycardia", "supraventricular tachyarrhythmia"),
    "SBR": ("sinus bradycardia", "sinus brady"),
    "STACH": ("sinus tachycardia", "sinus tach"),
    "AB": ("atrial bigeminy",),
    "B": ("ventricular bigeminy", "bigeminy"),
    "T": ("ventricular trigeminy", "trigeminy"),
    "BI": ("first degree heart block",),
    "BII": ("second degree heart block",),
    "BIII": ("third degree heart block", "complete heart block"),
    "HGEA": ("high grade ventricular ectopic activity",),
    "IVR": ("idioventricular rhythm", "idioventricular"),
    "VER": ("ventricular escape rhythm",),
    "NOD": ("nodal", "nodal rhythm", "junctional", "junctional rhythm"),
    "P": ("paced", "paced rhythm"),
    "PREX": ("pre-excitation", "WPW"),
    ASYSTOLE_RHYTHM: ("asystole",),
    NOISE_RHYTHM: ("noisy", "artefact", "artifact"),
    UNLABELLED: ("unlabeled",),
}
# Some databases have a code of their own for one of these. Tables show it as it stands.
_SECOND_CODES = {"VFIB": "VF", BRACKETED: "VF", "NSR": "N", "AF": "AFIB", "J": "NOD", "PM": "P"}


def _letters(name: str) -> str:
    return re.sub(r"[\s()._\-\u2010-\u2015]", "", name).upper()


_CODES = {_letters(code): code for code in (*_SPELLINGS, *_SECOND_CODES)}
_CODES |= {_letters(word): code for code, words in _SPELLINGS.items() for word in words}


def as_written(note: str) -> str:
    """Return a note in capitals, with single spaces and without WFDB's opening parenthesis."""
    return " ".join(note.strip().removeprefix("(").upper().split())


def code_of_note(note: str) -> str:
    """Return the code that a note spells, or the note as written if it is not known."""
    return _CODES.get(_letters(note), as_written(note))


def standard_name(note: str) -> str:
    """Return one name for all codes and spellings of a rhythm."""
    code = code_of_note(note)
    return _SECOND_CODES.get(code, code)


def is_known(note: str) -> bool:
    return _letters(note) in _CODES
