"""What a reader must know before trusting the figures. A test holds the model card to these."""

from collections.abc import Collection

DESIGN_DATABASES = ("mitdb", "vfdb", "cudb")
ALWAYS = (
    "The detector is research software and not a medical device. It misses episodes and raises "
    "false alarms.",
    "A window counts as VA only if at least half of it is, so the detector is not built to find "
    "runs shorter than 4 s.",
    "Gain is divided out, so ripples in asystole and noise that looks like VF can raise an alarm. "
    "Very fine VF, and VF under heavy artefact, can be called unreadable or be missed.",
    "An alarm is slow to end unless the patient's own beats return, so it can go on through the "
    "artefact that follows a shock.",
    "Slow VT is often missed, and a very fast supraventricular rhythm can raise an alarm.",
    "A borderline rhythm that lasts many minutes comes to be taken as the patient's usual one, "
    "and its alarm may lapse.",
    "The design has not been tested on children or on the electrograms of implanted devices.",
)
OF_THE_DESIGN_DATABASES = (
    "MITDB, VFDB and CUDB hold 104 people, who were recorded decades ago.",
    "The measures, the training weights, the weighing of earlier windows, the rules on unreadable "
    "windows and the default training specificity were chosen after seeing results on those same "
    "people, the test on held-out CUDB included. New splits do not undo that, so the figures on "
    "these databases are somewhat optimistic.",
)
OF_THE_EXTERNAL_SETS = (
    "The recordings of Challenge 2017 are trained on as free of VA, so the figures on them come "
    "from models that left them out. Challenge 2015 is never trained on.",
    "These were all in view while the detector was designed: Challenge 2015 records whose number "
    "leaves 0 or 1 when divided by 4, and Challenge 2017 records up to A00600, with the noisy ones "
    "up to A04000.",
)


def caveats(databases: Collection[str], external: bool) -> list[str]:
    """Return those that bear on a run with these real databases."""
    found = list(ALWAYS)
    if any(name in databases for name in DESIGN_DATABASES):
        found += OF_THE_DESIGN_DATABASES
    if external:
        found += OF_THE_EXTERNAL_SETS
    return found
