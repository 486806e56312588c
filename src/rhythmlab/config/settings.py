"""The whole config."""

from typing import Any

from pydantic import Field

from rhythmlab.experiment.settings import MainStudy
from rhythmlab.holter.beats.study.settings import BeatStudy
from rhythmlab.holter.rhythms.study.settings import RhythmStudy
from rhythmlab.holter.windows.study.settings import DetectorStudy
from rhythmlab.schema.execution import Execution
from rhythmlab.schema.section import Name
from rhythmlab.studies.hoang2016.settings import Hoang2016
from rhythmlab.studies.li2014.settings import Li2014
from rhythmlab.studies.liu2013.settings import Liu2013
from rhythmlab.studies.prediction.settings import Prediction


class Settings(MainStudy, Execution):
    """Every setting. The other studies have a section each."""

    experiments: dict[Name, dict[str, Any] | None] = Field(default_factory=dict)
    """Named entries that override or vary the main study's settings: see docs/experiments.md."""
    li2014: Li2014 = Li2014()
    """Li, Rajagopalan and Clifford 2014: see docs/li2014.md."""
    liu2013: Liu2013 = Liu2013()
    hoang2016: Hoang2016 = Hoang2016()
    prediction: Prediction = Prediction()
    """Predicting VT and VF from the beats before it: see docs/prediction.md."""
    detector: DetectorStudy = DetectorStudy()
    """The detector that rhythmlab ships, and your own: see docs/detector.md."""
    beats: BeatStudy = BeatStudy()
    """The beat model that rhythmlab ships, and your own: see docs/beats.md."""
    rhythms: RhythmStudy = RhythmStudy()
    """The model of atrial fibrillation that rhythmlab ships, and your own: see docs/rhythms.md."""
