"""Scanning the recordings of `rhythmlab detect`, one by one or in several processes."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import typer
from tqdm import tqdm

from rhythmlab.errors import InputError, describe
from rhythmlab.holter.models import ModelFiles, Models, load_models
from rhythmlab.holter.scan import scan_recording
from rhythmlab.holter.scan_files import REPORT, write_scan
from rhythmlab.holter.scan_origin import ScanOrigin, recording_checksum, write_origin
from rhythmlab.holter.summary import summary_row
from rhythmlab.records.user_files import open_leads


@dataclass(frozen=True)
class Task:
    """A recording, how to read it, and where its files go."""

    path: Path
    name: str
    folder: Path
    channel: str | None
    rate_hz: float | None
    units: str | None


@dataclass(frozen=True)
class Outcome:
    """A recording's row of the summary, and what the terminal is to say of it."""

    row: dict[str, object] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    finding: str = ""
    error: str = ""


def scan_to_files(task: Task, models: Models, progress: str | None) -> Outcome:
    leads = open_leads(task.path, task.channel, task.rate_hz, task.units)
    source, checksum = leads[0].source, recording_checksum(leads[0].source)
    scan = scan_recording(leads, models, progress)
    # Imported here so that a refusal does not wait for the plotting libraries.
    from rhythmlab.holter.report.page import scan_report
    from rhythmlab.reports.page import write_page

    report = scan_report(scan)
    write_scan(scan, task.folder, task.name)
    write_page(report, task.folder / REPORT)
    flags = task.channel, task.rate_hz, task.units
    write_origin(ScanOrigin(source, checksum, *flags, models.windows.threshold), task.folder)
    shown, page = map(typer.format_filename, (task.path, task.folder / REPORT))
    simulated = " (simulated)" if scan.stream.simulated else ""
    finding = f"{shown}{simulated}: {report.finding[0]}\nRead: {scan.description}.\nReport: {page}"
    return Outcome({"folder": task.name, **summary_row(scan)}, scan.warnings, finding)


def scan_in_turn(tasks: Sequence[Task], models: Models, progress: bool) -> Iterator[Outcome]:
    for place, task in enumerate(tasks, 1):
        yield _attempt(task, models, f"[{place}/{len(tasks)}] {task.name}" if progress else None)


def scan_at_once(
    tasks: Sequence[Task], files: ModelFiles, jobs: int
) -> Generator[Outcome, None, None]:
    """Yield the outcomes in the order of the `tasks`. Closing this iterator stops the workers."""
    others = set(multiprocessing.active_children())
    # Forking would copy the locks of this process's threads, and macOS and Windows cannot do it.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    try:
        # Ctrl-C reaches every process of a terminal. Workers inherit this, and leave it to us.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            futures = [pool.submit(_attempt_in_worker, task, files) for task in tasks]
        finally:
            signal.signal(signal.SIGINT, handler)
        for task, future in zip(tasks, futures, strict=True):
            try:
                yield future.result()
            except BrokenProcessPool:
                yield Outcome(
                    error=f"{task.path}: not scanned, because a worker was killed, as happens "
                    "when memory runs out. Try it again with fewer --jobs."
                )
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown()


def _attempt(task: Task, models: Models, progress: str | None) -> Outcome:
    try:
        return scan_to_files(task, models, progress)
    except (InputError, OSError) as error:
        return Outcome(error=describe(error))
    except Exception as error:  # Even a fault of ours must not cost the other recordings.
        return Outcome(error=f"{task.path}: unexpected {error!r}.")


def _attempt_in_worker(task: Task, files: ModelFiles) -> Outcome:
    # A worker that is stopped unwinds first, so that it leaves no half-written file.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(1))
    try:
        return _attempt(task, _models_of_worker(files), None)
    except SystemExit:
        os._exit(1)  # The pool would catch it, and go on to the next recording.
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@cache
def _models_of_worker(files: ModelFiles) -> Models:
    with warnings.catch_warnings(action="ignore"):  # The command has shown them already.
        return load_models(files)


def _start_worker() -> None:
    # tqdm's own lock is shared between processes, and one that is stopped would leak it.
    tqdm.set_lock(threading.RLock())
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """Keep a worker from waiting for ever if the command is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
