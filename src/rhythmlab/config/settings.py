"""The whole config."""

from rhythmlab.experiment.settings import MainStudy
from rhythmlab.schema.execution import Execution
from rhythmlab.studies.beats.settings import BeatStudy
from rhythmlab.studies.detector.settings import DetectorStudy
from rhythmlab.studies.hoang2016.settings import Hoang2016
from rhythmlab.studies.li2014.settings import Li2014
from rhythmlab.studies.liu2013.settings import Liu2013


class Settings(MainStudy, Execution):
    """Every setting. The other studies have a section each."""

    li2014: Li2014 = Li2014()
    """Li, Rajagopalan and Clifford 2014: see docs/li2014.md."""
    liu2013: Liu2013 = Liu2013()
    hoang2016: Hoang2016 = Hoang2016()
    detector: DetectorStudy = DetectorStudy()
    """The detector that rhythmlab ships, and your own: see docs/detector.md."""
    beats: BeatStudy = BeatStudy()
    """The beat model that rhythmlab ships, and your own: see docs/beats.md."""
