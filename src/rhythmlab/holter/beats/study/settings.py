"""The settings of the target `beats`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from rhythmlab.schema.section import Name, Section, Seed, Several


class BeatStudy(Section):
    databases: Annotated[Several[Name], Field(min_length=1)] = ("mitdb", "svdb")
    """What the beat model is trained and tested on. Every beat must be annotated."""
    unseen: Several[Name] = ("nsrdb",)
    """Databases with annotated beats that stay out of training, and are only tested on."""
    unseen_hours: Annotated[float, Field(ge=0.01)] = 1.0
    """How much of the start of each of their records is tested."""
    seed: Seed = 0
    """Seeds the altered copies of the training records, and the training."""

    @model_validator(mode="after")
    def _keeps_unseen_apart(self) -> Self:
        for name in self.unseen:
            if name in self.databases:
                raise ValueError(f"{name} is in both databases and unseen. Take it out of one.")
        return self
