"""Runs one job through the content cache: ``python -m rhythmlab.workflow.runner LOG``.

The script, and with it every heavy library, is imported only after a miss.
"""

import json
import os
import resource
import runpy
import shutil
import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

from rhythmlab.atomic import PARTIAL_PREFIX
from rhythmlab.errors import InputError
from rhythmlab.store.content import Store, file_digest, files_under
from rhythmlab.workflow.fingerprint import Digests, Fingerprint
from rhythmlab.workflow.imports import timed_imports
from rhythmlab.workflow.job import Job
from rhythmlab.workflow.order import Order, Receipt
from rhythmlab.workflow.presence import announce

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


def run(order: Order, receipt: Receipt) -> None:
    """Make the job's outputs, all or none."""
    code = Fingerprint(
        Path(order.script),
        order.functions,
        Digests(*order.digests),
        same_libraries=order.python == sys.executable,
    )
    inputs = {
        name: Path(paths) if isinstance(paths, str) else list(map(Path, paths))
        for name, paths in order.inputs.items()
    }
    final = {name: Path(path) for name, path in order.outputs.items()}
    scratch = {name: path.with_name(PARTIAL_PREFIX + path.name) for name, path in final.items()}
    store = Store(Path(order.cache))
    job = Job(
        inputs, scratch, order.params, order.context, order.stage, store, code, order.recompute
    )
    try:
        _make(job, order, receipt)
        for name, path in final.items():
            _remove(path)
            scratch[name].rename(path)
    finally:
        for path in scratch.values():
            _remove(path)
        receipt.computed, receipt.reused = job.computed, job.reused
        receipt.damaged = len(store.damaged)


def _make(job: Job, order: Order, receipt: Receipt) -> None:
    _clear(job.outputs, order.folders)
    if not order.whole:
        return _compute(job, order, receipt)
    identity = ["job", job.params, job.code.functions, _contents(job.inputs), sorted(job.outputs)]
    if _restore(job, identity):
        return None
    _clear(job.outputs, order.folders)
    _compute(job, order, receipt)
    if not (job.computed or job.reused or job.has_units):
        job.computed = 1
    stored = {
        name: {inner: job.store.add(file) for inner, file in files_under(path).items()}
        for name, path in job.outputs.items()
    }
    entry = {"outputs": stored, "units": job.computed + job.reused}
    return job.remember(identity, json.dumps(entry).encode())


def _compute(job: Job, order: Order, receipt: Receipt) -> None:
    job.code.check_unedited()
    receipt.startup_s = time.process_time()
    with timed_imports(receipt):
        runpy.run_path(order.script)["main"](job)
    job.code.check_unedited()


def _restore(job: Job, identity: Any) -> bool:
    payload = job.recall(identity)
    if payload is None:
        return False
    entry = json.loads(payload)
    for name, files in entry["outputs"].items():
        for inner, sha256 in files.items():
            if not job.store.fetch(sha256, job.outputs[name] / inner):
                return False
    job.reused = entry["units"]
    return True


def _contents(inputs: dict[str, Any]) -> dict[str, list[dict[str, str]]]:
    return {
        name: [
            {inner: file_digest(file) for inner, file in files_under(path).items()}
            for path in (paths if isinstance(paths, list) else [paths])
        ]
        for name, paths in inputs.items()
    }


def _clear(outputs: dict[str, Path], folders: list[str]) -> None:
    for name, path in outputs.items():
        _remove(path)
        (path if name in folders else path.parent).mkdir(parents=True, exist_ok=True)


def _remove(path: Path) -> None:
    shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def _peak_mb() -> float:
    # On Linux, `getrusage` would count the memory of Snakemake, from which this process forked.
    with suppress(OSError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def main(log: Path) -> int:
    # Every job is one thread: Snakemake fills the cores, and sums do not depend on their number.
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"), MPLBACKEND="agg")
    announce()
    order = Order.read(log)
    receipt = Receipt(order.stage)
    try:
        run(order, receipt)
    except InputError as error:
        receipt.error = str(error)
    except OSError as error:
        place = error.filename2 or error.filename or ", ".join(order.outputs.values())
        receipt.error = f"{place}: {error.strerror or error}. Put that right and run again."
    except Exception:
        receipt.error = traceback.format_exc()
    receipt.cpu_s = time.process_time()
    receipt.startup_s = receipt.startup_s or receipt.cpu_s
    receipt.peak_mb = _peak_mb()
    outcome = receipt.error or f"{receipt.computed} computed, {receipt.reused} reused"
    try:
        log.write_text(f"{outcome}\n", encoding="utf-8")
        receipt.write(log)
    except OSError:  # With the disk full, this is the only way left to say so.
        with suppress(OSError):
            print(outcome, file=sys.stderr)
    return 1 if receipt.error else 0


if __name__ == "__main__":
    code = main(Path(sys.argv[1]))
    sys.stdout.flush()
    sys.stderr.flush()
    # All files are closed, and unloading the numerical libraries would take longer than many jobs.
    os._exit(code)
