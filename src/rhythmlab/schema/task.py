"""The question that a study asks of each window."""

from itertools import combinations
from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from rhythmlab.records.rhythm_names import VA_RHYTHMS, standard_name
from rhythmlab.records.roles import Roles, standard_names
from rhythmlab.schema.section import Section, Several

_VA = "ventricular arrhythmia"
Rhythm = Annotated[str, Field(pattern=r"[^\s(]", max_length=200)]
Hop = Annotated[float, Field(ge=0.25, le=3600)]


class Task(Section):
    name: Annotated[str, Field(min_length=1, max_length=200)] = _VA
    """What the positive windows are, as the report calls it."""
    positive: Annotated[Several[Rhythm], Field(min_length=1)] = VA_RHYTHMS
    """The rhythms to detect, in any letter case and any usual spelling."""
    negative: Annotated[Several[Rhythm], Field(min_length=1)] | None = None
    """The rhythms to tell them from. The rest are then left out. null: every other rhythm."""
    exclude: Several[Rhythm] = ()
    """Rhythms to leave out."""
    max_noise_share: Annotated[float, Field(ge=0, le=1)] = 1.0
    """A window is left out if more than this share of it is marked as noise or as unreadable."""
    labeller: str | None = None
    """A plug-in's @labeller, which then labels the windows that the keys above keep."""

    @model_validator(mode="wrap")
    @classmethod
    def _settle(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Let the defaults give way to the keys that are set.

        They are known by their values, since ``config.yaml`` states every one of them.
        """
        task = validate(given)
        if task.positive == VA_RHYTHMS:
            taken = standard_names([*(task.negative or ()), *task.exclude])
            left = [name for name in VA_RHYTHMS if standard_name(name) not in taken]
            if left and len(left) < len(VA_RHYTHMS):
                task = validate(task.plain() | {"positive": left})
        task._refuse_two_roles()
        if task.name == _VA and (task.labeller or not Roles(task.positive).asks_for_va):
            rhythms = " or ".join(dict.fromkeys(map(standard_name, task.positive)))
            task = validate(task.plain() | {"name": (task.labeller or rhythms)[:200]})
        return task

    def _refuse_two_roles(self) -> None:
        lists = {"positive": self.positive, "negative": self.negative, "exclude": self.exclude}
        for first, second in combinations(lists, 2):
            both = standard_names(lists[first] or ()) & standard_names(lists[second] or ())
            if both:
                raise ValueError(
                    f"the rhythm {min(both)} is under both {first} and {second}. Give it one role."
                )

    @property
    def is_default(self) -> bool:
        """Whether this is the papers' question, VA against everything else, by whatever name."""
        keeps_all = self.negative is None and not self.exclude and self.max_noise_share == 1
        return keeps_all and self.labeller is None and Roles(self.positive).asks_for_va

    def rule(self) -> dict[str, Any]:
        """Return all that the labels depend on, so that another name costs no work."""
        return self.plain("positive", "negative", "exclude", "max_noise_share", "labeller")
