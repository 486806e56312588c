"""The paper's names for its metrics, and the combinations that it singles out."""

METRICS = (
    "Complexity", "Leakage", "FSMN", "A1", "A2", "A3", "Timedelay", "Count1", "Count2", "Count3",
    "CovarBin", "FreqBin", "AreaBin", "Kurtosis",
)  # fmt: skip

PAIR = ("Count2", "Leakage")
PAPERS_COMBINATIONS = (
    ("Count2",),
    PAIR,
    ("A3", "Count2", "Leakage"),
    (
        "A3", "AreaBin", "Complexity", "Count1", "Count2", "CovarBin", "FreqBin", "Kurtosis",
        "Leakage",
    ),
)  # fmt: skip
"""Each in alphabetical order, as every combination of this study is."""

AMPLITUDE = "PeakToPeak"

_IN_CATALOGUE = {
    "Complexity": "CM",
    "Leakage": "VFleak",
    "FSMN": "M",
    "A3": "A3bands",
    "Timedelay": "PSR",
}


def in_catalogue(name: str) -> str:
    """Return the name under which a metric is defined. Any other feature keeps its own."""
    return _IN_CATALOGUE.get(name, name)
