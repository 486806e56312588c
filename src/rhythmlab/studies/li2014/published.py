"""Figures as the paper prints them, for 5 s windows unless stated. Scores are in percent."""

WINDOW_S = 5.0
RECORDS, CHANNELS = 67, 99
GENETIC_RUNS = 150

TABLE_2 = {"train": {"VF": 3362, "Other": 9893}, "test": {"VF": 2656, "Other": 10585}}


def _scores(*values: float) -> dict[str, float]:
    return dict(zip(("Ac", "Se", "Sp", "AUC"), values, strict=False))


TABLE_3 = {
    "Complexity": _scores(54.27, 92.13, 44.77, 74.70),
    "Leakage": _scores(95.35, 86.03, 97.69, 98.47),
    "FSMN": _scores(61.90, 77.33, 58.03, 72.79),
    "A1": _scores(45.32, 55.38, 42.80, 43.68),
    "A2": _scores(89.76, 74.13, 93.68, 91.49),
    "A3": _scores(73.92, 70.29, 74.83, 80.03),
    "Timedelay": _scores(93.93, 93.52, 94.03, 97.56),
    "Count1": _scores(94.25, 84.30, 96.74, 95.09),
    "Count2": _scores(97.05, 91.42, 98.47, 99.21),
    "Count3": _scores(97.01, 89.04, 99.01, 99.20),
    "CovarBin": _scores(83.25, 94.80, 80.35, 94.25),
    "FreqBin": _scores(54.06, 93.22, 44.23, 76.70),
    "AreaBin": _scores(89.91, 93.45, 89.02, 94.26),
    "Kurtosis": _scores(92.61, 92.17, 92.72, 96.80),
}
"""Each metric alone, on the test set."""

TABLE_4 = {
    "Leakage": 150, "Count2": 150, "CovarBin": 150, "FreqBin": 150, "AreaBin": 150,
    "Kurtosis": 150, "Complexity": 147, "A3": 123, "Count1": 117, "A1": 62, "FSMN": 46, "A2": 4,
    "Timedelay": 0, "Count3": 0,
}  # fmt: skip
"""The runs of the genetic algorithm that chose each metric."""

TABLE_5 = {
    1: TABLE_3["Count2"],
    2: _scores(97.52, 89.04, 99.65, 99.67),
    3: _scores(97.55, 89.23, 99.64, 99.68),
    9: _scores(97.46, 89.08, 99.57, 99.64),
}
"""The best combination of each size, on the test set."""

TABLE_6 = {
    1: _scores(95.7, 95.4, 95.7, 99.2),
    2: _scores(96.3, 96.2, 96.2, 99.6),
    3: _scores(96.0, 96.2, 95.9, 99.6),
    9: _scores(95.1, 96.2, 94.7, 99.5),
}
"""The same combinations, on held-out folds."""

PAIR_ON_TRAINING_SET = _scores(98.1, 98.4, 98.0)
PAIR_SPREAD = _scores(3.4, 2.7, 4.6)
"""Standard deviations over the held-out folds."""

BY_WINDOW_S = {
    1.0: _scores(92.7),
    2.0: _scores(95.2, 95.1, 95.1, 99.2),
    3.0: _scores(95.8),
    4.0: _scores(96.1),
    5.0: TABLE_6[2],
    8.0: _scores(96.4),
    10.0: _scores(96.4),
}
"""On held-out folds. The paper's best is Count2 with Leakage, to which it adds A3 at 2 and 4 s."""

TRAINING_FOLDS_BY_WINDOW_S = {8.0: _scores(97.0), 10.0: _scores(97.0)}
