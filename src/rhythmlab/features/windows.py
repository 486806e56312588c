"""What a feature is given."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.dsp.framing import frame_starts, frames
from rhythmlab.store import reads

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Windows:
    """What a feature is given: the windows of one filtered lead, with no labels.

    Attributes
    ----------
    signal
        The whole filtered lead in mV, read-only.
    rate_hz
        Its sampling rate.
    window_s
        The length of a window.
    beats
        The sample number of each beat, if the setting ``beat_detector`` is not the default.
        Otherwise None.
    hop_s
        The time from one window's start to the next, or None if each begins where the last ends.
    """

    signal: FloatArray
    rate_hz: float
    window_s: float
    beats: IntArray | None = None
    hop_s: float | None = None
    _shared: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        # One feature must not be able to change what the next one sees.
        for name in ("signal", "beats"):
            if getattr(self, name) is not None:
                view = getattr(self, name).view()
                view.flags.writeable = False
                object.__setattr__(self, name, view)

    @property
    def millivolts(self) -> FloatArray:
        """The samples, one row per window."""
        return self._rows

    @property
    def starts(self) -> IntArray:
        """The sample of `signal` at which each window begins."""
        return frame_starts(len(self.signal), self.rate_hz, self.window_s, self.hop_s)

    @cached_property
    def _rows(self) -> FloatArray:
        rows = frames(self.signal, self.rate_hz, self.window_s, self.hop_s)
        if self.hop_s:
            # Compiled loops take rows that follow each other in memory.
            rows = np.ascontiguousarray(rows)
            rows.flags.writeable = False
        return rows

    def __len__(self) -> int:
        return len(frames(self.signal, self.rate_hz, self.window_s, self.hop_s))

    def shared(self, compute: Callable[..., T], *arguments: Hashable) -> T:
        """Return ``compute(self, *arguments)``, computed once for all the features that ask.

        Each gets a copy, which it may change.
        """
        key = (compute, arguments)
        if key not in self._shared:
            with reads.noting() as read:
                self._shared[key] = compute(self, *arguments), read
        value, read = self._shared[key]
        reads.note(read)
        with suppress(TypeError):
            return deepcopy(value, {id(self): self})
        return compute(self, *arguments)  # What cannot be copied is not shared.
