"""The names that every report gives to scores and protocols. Stored columns keep their own."""

import re
from collections.abc import Iterable

SCORES = {
    "SE": "sensitivity",
    "SP": "specificity",
    "PP": "positive predictivity",
    "ACC": "accuracy",
    "BACC": "balanced accuracy",
    "BER": "balanced error rate",
    "AUC": "area under the ROC curve",
}
_PAPERS_SPELLINGS = {"Se": "SE", "Sp": "SP", "PPV": "PP", "+P": "PP", "Ac": "ACC", "AcB": "BACC"}
_SPELLING = re.compile(rf"(?<!\S)({'|'.join(map(re.escape, _PAPERS_SPELLINGS))})(?!\S)")
_PROTOCOLS = {
    "records": "New patients",
    "records_clean": "New patients, clean windows",
    "records_alone": "New patients, each window alone",
    "inter_patient": "New patients",
    "paper": "The paper's protocol",
}


def spelled(heading: str) -> str:
    """Give the scores in a heading the spelling of `SCORES`. Every table's headings pass here."""
    return _SPELLING.sub(lambda match: _PAPERS_SPELLINGS[match[0]], heading)


def score_key(scores: Iterable[str]) -> str:
    """Write the sentence that explains some abbreviations."""
    first, *others = scores
    rest = "".join(f", {score} {SCORES[score]}" for score in others)
    return f"{first} stands for {SCORES[first]}{rest}."


def protocol_name(protocol: str) -> str:
    """Say in plain words whom a protocol tests on."""
    if protocol.startswith("test_"):
        return f"Held-out database {protocol.removeprefix('test_')}"
    return _PROTOCOLS.get(protocol, protocol)


def spaced(features: str) -> str:
    """Write a combination so that it can wrap."""
    return features.replace("+", " + ")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {plural(count, noun)}"


def plural(count: int, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"
