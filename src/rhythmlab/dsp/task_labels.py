"""A record's windows, labelled for any question."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.dsp.segments import label_windows, samples_by_rhythm
from rhythmlab.dsp.window_rhythms import WindowRhythms
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import Rhythms
from rhythmlab.records.roles import EXCLUDED, NEGATIVE, POSITIVE, Roles


@dataclass(frozen=True)
class LabelRule:
    """How a window gets its role.

    It is positive if positive rhythms fill `min_positive_share` of it. Otherwise it is negative,
    unless it touches an excluded rhythm and negative ones fill less than half of it.
    """

    roles: Roles
    min_positive_share: float = 0.5
    max_noise_share: float = 1.0


def task_windows(
    recording: Recording,
    rhythms: Rhythms,
    rule: LabelRule,
    window_s: float,
    hop_s: float | None = None,
    labeller: Callable[[WindowRhythms], FloatArray] | None = None,
) -> pd.DataFrame:
    """Return the table of `label_windows` for a task, with the windows that it leaves out.

    ``va_share`` is the share of positive rhythms. Two columns are added: ``role``, and
    ``counted_as``, the rhythm to which the window owes that role.
    """
    table = label_windows(recording, rhythms, window_s, hop_s=hop_s)
    samples = samples_by_rhythm(rhythms, recording.rate_hz, window_s, hop_s)
    roles = np.array([rule.roles.of(name) for name in rhythms.names])
    positive, negative, excluded = (
        samples[:, roles == role].sum(axis=1) / samples.sum(axis=1)
        for role in (POSITIVE, NEGATIVE, EXCLUDED)
    )
    noise, invalid = (table[name].to_numpy(copy=True) for name in ("noise_share", "invalid_share"))
    is_negative = (excluded == 0) | (negative >= 0.5)
    labels = np.select([positive >= rule.min_positive_share, is_negative], [1.0, 0.0], np.nan)
    labels[noise > rule.max_noise_share] = np.nan
    owed_to = _longest_in_role(samples, roles, _role_of(labels))
    if labeller is not None and len(table):
        seen = WindowRhythms(rhythms.names, samples.copy(), noise, invalid, labels.copy())
        relabelled = np.where(np.isnan(labels), np.nan, labeller(seen))
        owed_to = np.where(relabelled == labels, owed_to, samples.argmax(axis=1))
        labels = relabelled
    return table.assign(
        label=(labels == 1).astype(np.int64),
        va_share=positive,
        role=pd.Series(_role_of(labels), dtype="str"),
        counted_as=pd.Series([rhythms.names[code] for code in owed_to], dtype="str"),
    )


def _role_of(labels: FloatArray) -> np.ndarray:
    return np.select([labels == 1, labels == 0], [POSITIVE, NEGATIVE], EXCLUDED)


def _longest_in_role(samples: IntArray, of_rhythms: np.ndarray, of_windows: np.ndarray) -> IntArray:
    """Find each window's longest rhythm among those that share its role, or else among all."""
    alike = np.where(of_windows[:, None] == of_rhythms, samples, 0)
    return np.where(alike.any(axis=1), alike.argmax(axis=1), samples.argmax(axis=1))
