import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
if (ROOT / "src" / "rhythmlab").is_dir():
    # A checkout runs its own code, whatever else is installed.
    sys.path.insert(0, str(ROOT / "src"))

from rhythmlab.config.loading import load_settings
from rhythmlab.workflow.declaration import GATHER, RUN, Declarer
from rhythmlab.workflow.plans import RecordPlan, SweepPlan
from rhythmlab.workflow.provenance import provenance
from rhythmlab.workflow.run import Run
from rhythmlab.workflow.stages import Stages, one_of
from rhythmlab.workflow.startup import checked, owner_file, python_of

for file in dict.fromkeys([ROOT / "config.yaml", Path.cwd() / "config.yaml"]):
    if file.is_file():

        configfile: str(file)


with checked():
    SETTINGS = load_settings(config)
    OWNER = owner_file(workflow, SETTINGS)

RESULTS = SETTINGS.results.as_posix()
LOGS = f"{RESULTS}/logs"
ENV = str(ROOT / "envs" / "rhythmlab.yaml")
STAGES = Stages(SETTINGS)
job = Declarer(ROOT / "workflow_scripts", python_of(workflow))
