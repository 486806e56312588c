"""The settings of the target `detector`."""

from typing import Annotated

from pydantic import Field

from rhythmlab.schema.section import Channel, Name, Section, Seed, Several

COMBINATION = r"[A-Za-z]\w*(\+[A-Za-z]\w*)*"
Percentage = Annotated[float, Field(gt=0, le=100)]


class DetectorStudy(Section):
    databases: Annotated[Several[Name], Field(min_length=1)] = ("mitdb", "vfdb", "cudb")
    """What the detector is trained and tested on."""
    held_out: Several[Name] = ("cudb", "vfdb")
    """Each of these that is among the databases is also tested on after training on the others."""
    unseen: Several[Name] = ("svdb", "nsrdb")
    """Databases that stay out of training, on which false alarms are counted."""
    unseen_hours: Annotated[float, Field(ge=0.01)] = 1.0
    """How much of the start of each of their records is scanned."""
    channel: Channel = 0
    """The lead, by 0-based number or by name."""
    augment: bool = True
    """Also train on other leads, speeds and filters, simulated artefacts and starts within VA."""
    specificity: Percentage = 97.5
    """The threshold is the lowest that gives this specificity on the training patients."""
    clean_specificity: Percentage = 98.9
    """The same on their clean windows, for the protocol records_clean."""
    splits: Annotated[int, Field(ge=1, le=1000)] = 5
    """The number of splits by patient. Each five are folds, which test every patient once."""
    test_share: Annotated[float, Field(gt=0, lt=1)] | None = None
    """If given, each split is drawn at random in place of that, and tests this share of them."""
    seed: Seed = 0
    """Seeds the splits, the artefacts and the training."""
    export: Several[Annotated[str, Field(pattern=f"^{COMBINATION}$")]] = ()
    """Combinations of the sweep, such as VFleak+MEA+aveCC, to write as models too."""
