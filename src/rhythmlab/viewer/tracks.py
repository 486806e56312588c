"""The rows that are drawn along the ECG, and what is left of each in a stretch at some zoom."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

# With more than these in view, no text could be read, and items are joined.
MOST_ITEMS = 400
# A bin is a pixel, and nothing narrower than this can be told from its neighbour.
_LEAST_ITEM_BINS = 2
# Longer intervals are taken to span a part with no beats marked.
_LONGEST_INTERVAL_S = 6.0


class Style(StrEnum):
    SPANS = "spans"
    MARKS = "marks"
    SCORES = "scores"
    RATE = "rate"


class Tone(StrEnum):
    """What an item's colour says. Later ones are drawn over earlier ones."""

    USUAL = "usual"
    DOUBTFUL = "doubtful"
    UNUSUAL = "unusual"
    VENTRICULAR = "ventricular"
    ERROR = "error"


@dataclass(frozen=True, eq=False)
class Track:
    """A row of `items`, as `items_of` makes them. A row of scores may have a `threshold`."""

    name: str
    style: Style
    items: pd.DataFrame
    threshold: float | None = None

    def within(self, start_s: float, end_s: float, bins: int) -> pd.DataFrame:
        """Return the items of a stretch. Of many, enough are kept to colour the same `bins`."""
        items = self.items[(self.items["end_s"] >= start_s) & (self.items["start_s"] <= end_s)]
        if len(items) <= MOST_ITEMS:
            return items
        bin_s = _LEAST_ITEM_BINS * (end_s - start_s) / bins
        match self.style:
            case Style.SPANS:
                return _joined_spans(items, bin_s)
            case Style.MARKS:
                return _joined_spans(items[items["tone"] != Tone.USUAL], bin_s)
            case Style.SCORES:
                return _extreme_scores(items, bin_s)
            case Style.RATE:
                return _mean_rates(items, bin_s)


def items_of(
    start_s: ArrayLike,
    end_s: ArrayLike,
    tone: ArrayLike,
    text: ArrayLike = "",
    value: ArrayLike = np.nan,
) -> pd.DataFrame:
    """Return a row for each item, in time order. A single tone, text or value holds for all."""
    columns = {"start_s": start_s, "end_s": end_s, "tone": tone, "text": text, "value": value}
    items = pd.DataFrame(columns).astype({"start_s": float, "end_s": float, "value": float})
    items = items.astype({"tone": "category", "text": "category"})
    return items.reset_index(drop=True).sort_values("start_s", kind="stable", ignore_index=True)


def rate_track(time_s: ArrayLike, is_sure: ArrayLike = True) -> Track:
    """Return the heart rate from each interval between two sure beats."""
    time_s, is_sure = np.broadcast_arrays(time_s, is_sure)
    interval_s = np.diff(time_s)
    kept = is_sure[:-1] & is_sure[1:] & (interval_s > 0) & (interval_s <= _LONGEST_INTERVAL_S)
    start_s, end_s = time_s[:-1][kept], time_s[1:][kept]
    rates = items_of(start_s, end_s, Tone.USUAL, value=60 / interval_s[kept])
    return Track("Beats a minute", Style.RATE, rates)


def _joined_spans(items: pd.DataFrame, bin_s: float) -> pd.DataFrame:
    by_tone = items.sort_values("tone", kind="stable")
    reached_s = by_tone.groupby("tone", observed=True)["end_s"].cummax().shift()
    is_new = (by_tone["start_s"] > reached_s + bin_s) | by_tone["tone"].ne(by_tone["tone"].shift())
    groups = by_tone.groupby(is_new.cumsum())
    return items_of(groups["start_s"].min(), groups["end_s"].max(), groups["tone"].first())


def _extreme_scores(items: pd.DataFrame, bin_s: float) -> pd.DataFrame:
    values = items.groupby([items["start_s"] // bin_s, "tone"], observed=True)["value"]
    return items.loc[np.union1d(values.idxmin(), values.idxmax())].assign(text="")


def _mean_rates(items: pd.DataFrame, bin_s: float) -> pd.DataFrame:
    groups = items.assign(interval_s=60 / items["value"]).groupby(items["start_s"] // bin_s)
    rate_bpm = 60 / groups["interval_s"].mean()
    return items_of(groups["start_s"].min(), groups["end_s"].max(), Tone.USUAL, value=rate_bpm)
