import gc
import os
import shlex
import sys
from pathlib import Path

ROOT = Path(workflow.current_basedir).resolve().parent
if (ROOT / "src" / "rhythmlab").is_dir():
    # A checkout runs its own code, whatever else is installed, and so do its jobs.
    sys.path.insert(0, str(ROOT / "src"))
    search_path = [sys.path[0], *os.getenv("PYTHONPATH", "").split(os.pathsep)]
    os.environ.update(PYTHONPATH=os.pathsep.join(dict.fromkeys(filter(None, search_path))))

if shlex.quote(sys.executable) != sys.executable:
    # Snakemake does not quote the interpreter of a script, so one with a space is found by name.
    os.environ.update(PATH=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]))
    sys.executable = Path(sys.executable).name

from rhythmlab.workflow.job import GATHER, RARE_COLLECTIONS

gc.freeze()
gc.set_threshold(RARE_COLLECTIONS)

from rhythmlab.config.loading import load_settings
from rhythmlab.workflow.provenance import provenance
from rhythmlab.workflow.run import run_of
from rhythmlab.workflow.stages import Stages, one_of

for file in dict.fromkeys([ROOT / "config.yaml", Path.cwd() / "config.yaml"]):
    if file.is_file():

        configfile: str(file)


RUN = run_of(workflow)
TERMINAL = RUN.terminal
checked = RUN.checked

with checked():
    SETTINGS = load_settings(config).cut_for(RUN.cores, cluster=RUN.nodes > RUN.cores)

RESULTS = SETTINGS.results.as_posix()
LOGS = f"{RESULTS}/logs"
ENV = str(ROOT / "envs" / "rhythmlab.yaml")
STAGES = Stages(SETTINGS)
CLAIM = RUN.claim_on(SETTINGS.results)
version_of = RUN.versions_for(SETTINGS)
TERMINAL.notices.append(STAGES.download_notice)


envvars:
    "RHYTHMLAB_RUN",
