"""The demo, which is the main study on simulated records."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from rhythmlab.schema.sources import Simulated, Source
from rhythmlab.workflow.stages import Stages

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings

_DEMO_SHARDS = 4
_DEMO_KINDS = ("mitdb", "vfdb", "cudb")


def demo_settings(settings: Settings) -> Settings:
    """Keep the features and the classifier as configured, and swap in simulated databases."""
    size = settings.demo.plain("records", "duration_s")
    prefix = "simulated_"
    while any(f"{prefix}{kind}" in settings.sources for kind in _DEMO_KINDS):
        prefix += "demo_"  # A database of the user's keeps its name.
    sources = {
        f"{prefix}{kind}": Source(simulated=Simulated(kind=kind, seed=seed, **size))
        for seed, kind in enumerate(_DEMO_KINDS)
    }
    return settings.model_copy(
        update={
            "sources": settings.sources | sources,
            "databases": tuple(sources),
            "held_out": (f"{prefix}cudb", f"{prefix}vfdb"),
            "channel": 0,
            "splits": settings.demo.splits,
            "template": settings.template.model_copy(update={"start_s": {}}),
            "shards": min(settings.shards, _DEMO_SHARDS),
            "batches": 1,
        }
    )


def demo_hint(stages: Stages, demo: Settings) -> str:
    """Give a command to try on one of the demo's records."""
    # After `make demo` the environment is not active, so the bare name would not be found.
    beside = Path(sys.prefix, "bin", "rhythmlab")
    program = "rhythmlab" if shutil.which("rhythmlab") else os.path.relpath(beside)
    record = f"{stages.records(demo.databases[1])}/sim01"
    command = shlex.join([program, "detect", record, "--out", f"{demo.results}/demo/detect"])
    return f"Now try the detector on a simulated record: {command}"
