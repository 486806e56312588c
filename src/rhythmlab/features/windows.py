"""What a feature is given."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.framing import frames

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Windows:
    """The consecutive windows of one filtered lead. It holds no labels.

    Attributes
    ----------
    signal
        The whole filtered lead in mV, read-only.
    rate_hz
        Its sampling rate.
    window_s
        The length of a window.
    """

    signal: FloatArray
    rate_hz: float
    window_s: float
    _shared: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        # One feature must not be able to change what the next one sees.
        view = self.signal.view()
        view.flags.writeable = False
        object.__setattr__(self, "signal", view)

    @property
    def millivolts(self) -> FloatArray:
        """The samples, one row per window."""
        return frames(self.signal, self.rate_hz, self.window_s)

    def __len__(self) -> int:
        return len(self.millivolts)

    def shared(self, compute: Callable[..., T], *arguments: Hashable) -> T:
        """Return ``compute(self, *arguments)``, computed once for all the features that ask."""
        key = (compute, arguments)
        if key not in self._shared:
            self._shared[key] = compute(self, *arguments)
        return self._shared[key]
