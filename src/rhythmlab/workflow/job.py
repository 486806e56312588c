"""Running a rule's script through the content cache. No heavy library is imported here."""

import gc
import json
import logging
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError, describe
from rhythmlab.store import reads
from rhythmlab.store.cache import Cache
from rhythmlab.store.content import Store, digest_of, file_digest, files_under
from rhythmlab.store.guard import Guard
from rhythmlab.workflow.description import GATHER, Job
from rhythmlab.workflow.fingerprints import Fingerprints, file_status
from rhythmlab.workflow.job_log import collect_warnings, explain, open_log
from rhythmlab.workflow.job_python import forget_the_runs_packages, key_here, params_here
from rhythmlab.workflow.receipt import Receipt
from rhythmlab.workflow.scratch import require_in_scratch, scratch_of

__all__ = ["GATHER", "Cache", "Inputs", "Outputs", "Params", "run_cached"]

Inputs = dict[str, Any]
"""By name: a `Path`, or a list of them where the rule gives a list."""
Outputs = dict[str, Path]
"""By name: where to write. Folders exist already. All move into place when `main` has returned."""
Params = dict[str, Any]
Main = Callable[[Inputs, Outputs, Params, Cache], None]
Files = dict[str, dict[str, str]]
"""For each output, the SHA-256 of each of its files."""

RARE_COLLECTIONS = 20_000
"""Imports and parsing make many objects and little garbage, so looking for it often wastes time."""


def run_cached(main: Main, *, whole: bool = True) -> None:
    """Make the outputs of a Snakemake job, from the cache or else by calling `main`.

    The rule needs a ``log``, named inputs and outputs, and the param ``version=version_of(STAGE)``.
    Outside Snakemake, as under a debugger, the script takes the path of a job's receipt and repeats
    that job into a temporary folder. The first line of each job's log gives that command.

    Parameters
    ----------
    main
        Called with four arguments: dictionaries of the input paths, the output paths and the
        params, and the job's cache. It should import heavy libraries itself, and not at the top
        of the script, so that a job which is found in the cache is quick.
    whole
        False if `main` must run even when its inputs and params have been seen before.
    """
    snakemake = main.__globals__.get("snakemake")
    if snakemake is None:
        return _repeat(main)
    gc.set_threshold(RARE_COLLECTIONS)
    os.environ.update(NUMBA_NUM_THREADS=str(snakemake.threads), MPLBACKEND="agg")
    receipt = _new_receipt(snakemake)
    job = receipt.job
    scratch = scratch_of(job.results, job.run) / os.urandom(8).hex()
    try:
        require_in_scratch(scratch.parent, wait_s=job.latency_wait_s)
        scratch.mkdir()
        receipt.write(scratch)
        open_log(receipt)
        _publish(_make(main, whole, receipt, scratch), receipt, scratch)
    except (Exception, KeyboardInterrupt) as error:
        receipt.error = explain(error, receipt)
    _note_cost(receipt)
    try:
        shutil.rmtree(scratch, ignore_errors=True)  # First, to make room on a full disk.
        require_in_scratch(scratch.parent)
        receipt.write(scratch)
        with suppress(OSError):
            print(receipt.error or f"{receipt.computed} computed, {receipt.reused} reused")
    except (OSError, InputError) as error:
        logging.getLogger("rhythmlab").error("Error: %s", receipt.error or describe(error))
        sys.exit(1)
    gc.freeze()  # Or Python would spend longer on tidying up than many jobs take.
    sys.exit(1 if receipt.error else 0)


def _new_receipt(snakemake: Any) -> Receipt:
    params = dict(snakemake.params.items())
    (job,) = params.pop("version")
    forget_the_runs_packages(job)
    inputs = {name: paths for name, paths in snakemake.input.items() if name != "owner"}
    given = [inputs, dict(snakemake.output.items()), params]
    inputs, outputs, params = json.loads(json.dumps(given, default=str))
    mem_mb = snakemake.resources.get("mem_mb", 0)
    return Receipt(job, inputs, outputs, params_here(params, job), snakemake.log[0], mem_mb=mem_mb)


def _make(main: Main, whole: bool, receipt: Receipt, scratch: Path) -> Files:
    """Fill the outputs in the scratch folder."""
    job = receipt.job
    guard = Guard(job.files, job.python.package)
    cache = _cache_of(job, guard)
    collect_warnings(cache.warned)
    receipt.warnings = cache.warned
    inputs_before = _input_states(receipt)
    codes = {name: function["code"] for name, function in cache.functions.items()}
    identity = ["job", receipt.params, codes, _note_inputs(receipt), sorted(receipt.output)]

    with reads.noting() as receipt.reads:
        files = cache.restore(identity, _empty_outputs(receipt, scratch)) if whole else None
        if files is None:
            outputs = _empty_outputs(receipt, scratch)
            guard.check()
            guard.drop_stale_bytecode()
            for path in (*map(Path, receipt.used), scratch, cache.store.folder):
                reads.ignore(path)
            # Snakemake's passing copy of the script is opened by all that looks at the stack, as
            # importing PyTorch does. The code's digest covers it.
            copy = Path(main.__code__.co_filename)
            if not job.script.is_users:
                reads.ignore(copy)
            with reads.watching([*guard.files, copy]) if job.script.is_users else nullcontext():
                main(_paths(receipt.input), outputs, receipt.params, cache)
            guard.check()
            if _input_states(receipt) != inputs_before:
                raise InputError(f"{receipt.log}: an input changed while the job ran. Run again.")
            if not (cache.computed or cache.reused or cache.has_parts):
                cache.computed = 1  # A job that has no parts counts as one.
            keep = cache.store.add if whole else file_digest
            files = {
                name: {inner: keep(file) for inner, file in files_under(path).items()}
                for name, path in outputs.items()
            }
            if whole:
                cache.remember_files(identity, files, receipt.reads)
    receipt.computed, receipt.reused = cache.computed, cache.reused
    receipt.damaged = len(cache.store.damaged)
    return files


def _publish(files: Files, receipt: Receipt, scratch: Path) -> None:
    """Each step goes through the scratch folder, which a new run takes from a killed one."""
    require_in_scratch(scratch.parent)
    # First, so that the files can be shown to be ours even if the job is killed as it moves them.
    receipt.wrote = {receipt.output[name]: by_file for name, by_file in files.items()}
    receipt.write(scratch)
    for name, final in receipt.output.items():
        if Path(final).exists():
            Path(final).rename(scratch / f"earlier {name}")
        shutil.move(scratch / name / Path(final).name, final)
        for inner, sha256 in files[name].items():
            receipt.fingerprints[str(Path(final, inner))] = file_status(Path(final, inner)), sha256
    receipt.made = {path: digest_of(by_file) for path, by_file in receipt.wrote.items()}


def _repeat(main: Main) -> None:
    if len(sys.argv) != 2:
        sys.exit(f"Usage: python {sys.argv[0]} RECEIPT. A job's log begins with this command.")
    receipt = Receipt.read(Path(sys.argv[1]))
    folder = Path(tempfile.mkdtemp(prefix="rhythmlab-job-"))
    cache = _cache_of(receipt.job, Guard({}, receipt.job.python.package))
    cache.store = Store(folder / "cache")
    main(_paths(receipt.input), _empty_outputs(receipt, folder), receipt.params, cache)
    print(f"The outputs are in {folder}")


def _cache_of(job: Job, guard: Guard) -> Cache:
    return Cache(
        Store(Path(job.cache)),
        job.stage,
        key_here(job.script, job),
        functions={
            name: {"file": str(guard.here(code.file)), "code": key_here(code, job)}
            for name, code in job.functions.items()
        },
        recompute=job.recompute,
        check=guard.check,
        generation=job.generation,
    )


def _note_inputs(receipt: Receipt) -> dict[str, list[str]]:
    """Put the digest of each input into the receipt, and return them by the inputs' names."""
    fingerprints, by_name = Fingerprints(), {}
    for name, paths in _listed(receipt.input).items():
        by_name[name] = [fingerprints.of(path) for path in paths]
        receipt.used.update(zip(map(str, paths), by_name[name], strict=True))
    if receipt.job.script.is_users:  # Its inputs may be large, and in no other job's receipt.
        receipt.fingerprints |= fingerprints.known
    return by_name


def _input_states(receipt: Receipt) -> dict[Path, tuple[int, int]]:
    """Not their times, since the cache touches the records that it shares with a run."""
    paths = (path for listed in _listed(receipt.input).values() for path in listed)
    files = (file for path in paths for file in files_under(path).values())
    return {file: (file.stat().st_size, file.stat().st_ino) for file in files}


def _note_cost(receipt: Receipt) -> None:
    receipt.cpu_s = time.process_time()
    with suppress(OSError):
        # `getrusage` would count the memory of Snakemake, from which this process forked.
        status = Path("/proc/self/status").read_text()
        receipt.peak_mb = int(status.split("VmHWM:")[1].split()[0]) / 2**10


def _paths(named: dict[str, Any]) -> Inputs:
    return {k: Path(v) if isinstance(v, str) else list(map(Path, v)) for k, v in named.items()}


def _listed(named: dict[str, Any]) -> dict[str, list[Path]]:
    return {k: v if isinstance(v, list) else [v] for k, v in _paths(named).items()}


def _empty_outputs(receipt: Receipt, scratch: Path) -> Outputs:
    outputs = {name: scratch / name / Path(final).name for name, final in receipt.output.items()}
    for name, path in outputs.items():
        shutil.rmtree(path.parent, ignore_errors=True)
        (path if name in receipt.job.folders else path.parent).mkdir(parents=True)
    return outputs
