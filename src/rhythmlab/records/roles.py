"""Which rhythms a question counts as positive, which as negative, and which it leaves out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rhythmlab.records.rhythm_names import VA_RHYTHMS, as_written, standard_name

POSITIVE, NEGATIVE, EXCLUDED = "positive", "negative", "excluded"


def standard_names(names: Iterable[str]) -> set[str]:
    return set(map(standard_name, names))


@dataclass(frozen=True)
class Roles:
    """A task's lists of rhythms, for one database.

    Attributes
    ----------
    negative
        None stands for every rhythm that is in neither of the other lists.
    counted_as_va
        The database's own ruling on which rhythms are VA (1) and which are not (0). It bears only
        on a task whose positive rhythms are VA.
    """

    positive: Iterable[str] = VA_RHYTHMS
    negative: Iterable[str] | None = None
    exclude: Iterable[str] = ()
    counted_as_va: Mapping[str, int] = field(default_factory=dict)

    @property
    def asks_for_va(self) -> bool:
        return standard_names(self.positive) == standard_names(VA_RHYTHMS)

    def of(self, rhythm: str) -> str:
        name = standard_name(rhythm)
        if name in standard_names(self.exclude):
            return EXCLUDED
        if name in standard_names(self.negative or ()):
            return NEGATIVE
        ruling = self._ruling_on(rhythm) if self.asks_for_va else None
        if ruling == 1 or (ruling is None and name in standard_names(self.positive)):
            return POSITIVE
        return NEGATIVE if self.negative is None else EXCLUDED

    def _ruling_on(self, rhythm: str) -> int | None:
        """A ruling on the very name comes before one on another name of the same rhythm."""
        for form in (as_written, standard_name):
            for name, label in self.counted_as_va.items():
                if form(name) == form(rhythm):
                    return label
        return None
