"""The settings of the target `rhythms`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from rhythmlab.schema.section import Name, Section, Seed, Several


class RhythmStudy(Section):
    interval_databases: Annotated[Several[Name], Field(min_length=1)] = ("ltafdb",)
    """What the trees are trained on. They need annotated beats and rhythms, and no signal."""
    signal_databases: Annotated[Several[Name], Field(min_length=1)] = ("mitdb",)
    """What the weights of the waves are trained on, and tested on by folds of patients."""
    handheld: bool = True
    """Treat the handheld records under external in the same way. If false, they are only tested."""
    unseen: Several[Name] = ("afdb", "vfdb")
    """Databases with annotated rhythms that stay out of training, and are only tested on."""
    beats_from: dict[Name, Name] = Field(default_factory=lambda: {"afdb": "afdb-qrs"})
    """For a database with no signal whose annotations have no beats, the source that has them."""
    folds: Annotated[int, Field(ge=2, le=20)] = 5
    seeds: Annotated[Several[Seed], Field(min_length=1)] = (0, 1, 2)
    """Each seeds a training and its folds. The first gives the model; the others, the spread."""

    @model_validator(mode="after")
    def _keeps_databases_apart(self) -> Self:
        named = [*self.interval_databases, *self.signal_databases, *self.unseen]
        for name in named:
            if named.count(name) > 1:
                raise ValueError(
                    f"{name} is named twice among interval_databases, signal_databases and unseen, "
                    "so it would be tested on what was trained on it. Name it once."
                )
        return self
