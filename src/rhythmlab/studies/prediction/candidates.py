"""The features, and the models and questions, which are fixed beforehand."""

from collections.abc import Sequence

# By family: each feature's name and meaning.
FAMILIES = {
    "rate": {"Rate": "beats a minute"},
    "hrv": {
        "AVNN": "mean of the NN intervals, in s",
        "SDNN": "log of their standard deviation",
        "rMSSD": "log of the root mean square of their successive differences",
        "pNN50": "percentage of those differences over 50 ms",
        "TOTPOWER": "log of their power up to 0.4 Hz",
        "LF": "log of their power from 0.04 to 0.15 Hz",
        "HF": "log of their power from 0.15 to 0.4 Hz",
        "LF/HF": "log of LF over HF",
    },
    "ectopy": {
        "Early": "log of one more than the number of early beats",
        "RecentEarly": "the same in the last 60 s",
        "Couplets": "log of one more than the number of early beats that follow an early beat",
        "Shortest": "log of the mean of the three shortest intervals",
        "Prematurity": "the least ratio of an interval to the usual one around it",
    },
    "trend": {
        "RecentRate": "beats a minute in the last 30 s",
        "RateTrend": "log of the median interval of the first 60 s over that of the last 60 s",
    },
}
BUILT_IN = tuple(name for family in FAMILIES.values() for name in family)

RATE, ALL, CHOSEN = "rate", "all", "chosen"
WITH_HRV, WITH_ECTOPY, WITH_TREND, WITH_EXTRA = (
    "rate+hrv", "rate+ectopy", "rate+trend", "rate+extra",
)  # fmt: skip
# Both are tested on the people who have several control series.
WITHOUT_OWN, WITH_OWN = "all, without own controls", "all, with own controls"

# Each question sets a model against its baseline.
QUESTIONS = {
    "Does HRV add anything to the heart rate alone?": (WITH_HRV, RATE),
    "Do ectopic beats add anything to the heart rate alone?": (WITH_ECTOPY, RATE),
    "Does comparing with the person's own other control series help?": (WITH_OWN, WITHOUT_OWN),
    # This one alone was added after the results on MVTDB had been seen.
    "Does the rate's trend add anything? (Asked after seeing the results.)": (WITH_TREND, RATE),
    "Do the plug-ins' features add anything to the heart rate alone?": (WITH_EXTRA, RATE),
}


def fixed_models(extra: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """Return the features of each model that involves no choice."""
    rate = tuple(FAMILIES["rate"])
    models = {
        RATE: rate,
        WITH_HRV: (*rate, *FAMILIES["hrv"]),
        WITH_ECTOPY: (*rate, *FAMILIES["ectopy"]),
        WITH_TREND: (*rate, *FAMILIES["trend"]),
    }
    if extra:
        models[WITH_EXTRA] = (*rate, *extra)
    return models | {ALL: (*BUILT_IN, *extra)}
