"""A job under conda or in a container has another Python, with other libraries, than its run."""

import sys
import sysconfig
from typing import Any

from rhythmlab.store.content import digest_of
from rhythmlab.workflow.description import CodeVersion, Job

# In the params of rhythmlab's own rules, these keys hold the versions of libraries.
_VERSION_KEYS = ("versions", "libraries")
# A job runs the code that was planned, at the bidding of the Snakemake that planned it.
_OF_THE_RUN = ("rhythmlab", "snakemake")


def forget_the_runs_packages(job: Job) -> None:
    """Snakemake lends its own search path, which would hide what the job's Python lacks."""
    foreign = set(job.python.paths) - set(sysconfig.get_paths().values())
    sys.path[:] = [folder for folder in sys.path if folder not in foreign]


def key_here(code: CodeVersion, job: Job) -> str:
    """Digest some code together with the libraries that it runs on."""
    libraries = code.libraries if job.python.is_current else _versions_here(code.libraries)
    return digest_of([code.key, libraries])


def params_here(params: dict[str, Any], job: Job) -> dict[str, Any]:
    """Make the versions that a report names, or a cache key covers, those of the job."""
    if job.python.is_current or job.script.is_users:
        return params
    here = {}
    for key, value in params.items():
        if isinstance(value, dict):
            value = _versions_here(value) if key in _VERSION_KEYS else params_here(value, job)
        here[key] = value
    return here


def _versions_here(versions: dict[str, str]) -> dict[str, str]:
    from rhythmlab.store.libraries import library_versions  # A job from the cache seldom needs it.

    found = library_versions(versions.keys() - {"python", *_OF_THE_RUN})
    return {name: found.get(name, version) for name, version in versions.items()}
