"""Declaring a rule's job: its stage, script and settings."""

import json
import os
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rhythmlab.store.code import PACKAGE
from rhythmlab.store.content import digest_of
from rhythmlab.workflow.fingerprint import Digests, Functions, read_digests

RUN = "{params.runner} {log:q}"
"""The ``shell:`` of every rule."""

GATHER = "gather"
"""The stage of jobs that only join or rearrange files. The closing summary leaves them out."""

PerJob = Mapping[str, Any] | Callable[[Any], Mapping[str, Any]] | None
"""A mapping, or a function from a job's wildcards to one."""


@dataclass(frozen=True)
class Declaration:
    """Called by Snakemake with a job's wildcards, for the text whose change reruns the job."""

    stage: str
    script: Path
    params: PerJob
    context: PerJob
    functions: PerJob
    whole: bool
    known: dict[str, Digests]

    def __call__(self, wildcards: Any) -> str:
        code = self.digests(wildcards)
        params = resolved(self.params, wildcards)
        return json.dumps(
            {"code": digest_of([code.script, code.functions]), "params": params}, sort_keys=True
        )

    def digests(self, wildcards: Any) -> Digests:
        functions: Functions = resolved(self.functions, wildcards)
        key = digest_of([str(self.script), functions])
        if key not in self.known:
            self.known[key], _ = read_digests(self.script, functions)
        return self.known[key]


def resolved(value: PerJob, wildcards: Any) -> dict[str, Any]:
    return dict((value(wildcards) if callable(value) else value) or {})


class Declarer:
    """Makes the ``params:`` of rules whose scripts are in one folder."""

    def __init__(self, scripts: Path, python: str) -> None:
        self._scripts = scripts
        self._digests: dict[str, Digests] = {}
        path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        self._runner = shlex.join(
            ["env", f"PYTHONPATH={path}", python, "-P", "-m", "rhythmlab.workflow.runner"]
        )

    def __call__(
        self,
        stage: str,
        script: str,
        params: PerJob = None,
        *,
        context: PerJob = None,
        functions: PerJob = None,
        whole: bool = True,
    ) -> dict[str, Any]:
        """Declare that a rule runs ``main(job)`` of a script.

        Parameters
        ----------
        stage
            The name under which the job is cached, counted, forced and recomputed.
        script
            The script's name, without ``.py``.
        params
            All the settings that the result depends on, in types that JSON can hold.
        context
            Settings that the result does not depend on.
        functions
            Functions that the script loads by name: label to ``[file, function]``.
        whole
            False if the script must run even when its inputs and params have been seen before.
        """
        path = self._scripts / f"{script}.py"
        job = Declaration(stage, path, params, context, functions, whole, self._digests)
        # Snakemake does not watch a param that takes `input`, so a moved checkout reruns nothing.
        return {"job": job, "runner": lambda wildcards, input: self._runner}
