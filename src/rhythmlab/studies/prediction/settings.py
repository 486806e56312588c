"""The settings of the prediction study."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from rhythmlab.schema.section import Name, Section, Seed, Several


def _compiles(pattern: str) -> str:
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"{pattern!r} is no regular expression ({error}).") from None
    return pattern


Pattern = Annotated[str, Field(min_length=1), AfterValidator(_compiles)]
Folds = Annotated[int, Field(ge=2, le=20)]


class Prediction(Section):
    database: Name = "mvtdb"
    """Its records are series of beats. Only their times are read."""
    episodes: Pattern = r"_v[tf]\w+$"
    """A regular expression, found in the names of the records that end in an episode."""
    controls: Pattern = r"_mr\w+$"
    """The same for the control series."""
    person: Pattern = r"^[^_]+"
    """The part of a record's name that names the person. The source's patients can join more."""
    ahead_s: Annotated[Several[Annotated[int, Field(ge=1, le=86_400)]], Field(min_length=1)] = (
        10, 30, 60, 120,
    )  # fmt: skip
    """How long before the onset the scored windows end."""
    window_s: Annotated[float, Field(ge=130, le=86_400)] = 240
    """The length of every window. LF needs two minutes of whole intervals."""
    extra_features: Several[str] = ()
    """Plug-ins' @interval_feature functions, to try beside the built-in features."""
    sizes: Annotated[Several[Annotated[int, Field(ge=1, le=4)]], Field(min_length=1)] = (1, 2)
    """The sizes of the combinations that are swept, beside the whole families of features."""
    C: Annotated[float, Field(gt=0, le=1000)] = 1.0
    """The SVM's cost of a margin violation, before the classes are balanced."""
    gamma: Annotated[float, Field(gt=0, le=1000)] = 0.02
    """Its kernel is exp(-gamma |x - y|²) on z-scores."""
    folds: Folds = 5
    """Folds by person."""
    repeats: Annotated[int, Field(ge=1, le=100)] = 5
    """How many times the folds are drawn."""
    inner_folds: Folds = 3
    """The folds of each split's training people, on which its features are chosen."""
    seed: Seed = 0
    """Seeds the folds and the bootstrap."""
