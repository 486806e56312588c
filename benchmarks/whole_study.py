"""Time the main study: cold on one core and on two, unchanged, and rebuilt from the cache.

    python benchmarks/whole_study.py MIRROR FOLDER

Run it on an idle machine, once the kernels have been compiled (`make demo` does that). FOLDER gets
the runs' results and caches, about 3 GB.
"""

import heapq
import resource
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from rhythmlab.workflow.ledger import Ledger
from rhythmlab.workflow.receipt import Receipt

SNAKEFILE = Path(__file__).resolve().parents[1] / "Snakefile"
QUEUE_WAIT_S = 10


@dataclass(frozen=True)
class Timing:
    wall_s: float
    cpu_s: float


@dataclass(frozen=True)
class Task:
    receipt: Receipt
    needs: frozenset[str]
    makes: frozenset[str]


def timed_run(folder: Path, mirror: Path, cores: int) -> Timing:
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(SNAKEFILE), f"-c{cores}"]
    command += ["--config", f"mirror={mirror}", "cache=cache"]
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    wall_s, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    return Timing(wall_s, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def tasks_of(folder: Path) -> list[Task]:
    ledger = Ledger(folder / "results")
    made = frozenset(ledger.producers)
    return [
        Task(receipt, frozenset(receipt.used) & made, frozenset(receipt.output.values()))
        for receipt in ledger.receipts.values()
    ]


def projected_s(tasks: list[Task], cores: int, wait_s: float) -> float:
    """Play the jobs out at their measured CPU times, the longest ready one first."""
    waiting = sorted(tasks, key=lambda task: -task.receipt.cpu_s)
    running: list[tuple[float, list[str]]] = []
    made: set[str] = set()
    now = 0.0
    while waiting or running:
        for task in [task for task in waiting if task.needs <= made][: cores - len(running)]:
            waiting.remove(task)
            heapq.heappush(running, (now + wait_s + task.receipt.cpu_s, list(task.makes)))
        now, outputs = heapq.heappop(running)
        made.update(outputs)
    return now


def print_stages(tasks: list[Task]) -> None:
    print("stage        jobs  CPU s  peak MB")
    for stage in dict.fromkeys(task.receipt.job.stage for task in tasks):
        receipts = [task.receipt for task in tasks if task.receipt.job.stage == stage]
        print(
            f"{stage:<12} {len(receipts):>4} {sum(r.cpu_s for r in receipts):>6.1f} "
            f"{max(r.peak_mb for r in receipts):>8.0f}"
        )


def main(mirror: Path, folder: Path) -> None:
    cold = {}
    for cores in (1, 2):
        (folder / str(cores)).mkdir(parents=True)
        cold[cores] = timed_run(folder / str(cores), mirror, cores)
        print(f"cold, --cores {cores}: {cold[cores].wall_s:.1f} s, CPU {cold[cores].cpu_s:.1f} s")
    print(f"two cores are {cold[1].wall_s / cold[2].wall_s:.2f} times as fast as one")

    tasks = tasks_of(folder / "2")
    print_stages(tasks)

    unchanged = timed_run(folder / "2", mirror, 2)
    print(f"nothing changed: {unchanged.wall_s:.1f} s")
    shutil.rmtree(folder / "2" / "results")
    rebuilt = timed_run(folder / "2", mirror, 2).wall_s
    print(f"rebuilt from the cache: {rebuilt:.1f} s, {rebuilt / cold[2].wall_s:.1%} of cold")

    for name, cores, wait_s in (
        ("2 cores, as a check on the method", 2, 0),
        ("32 cores", 32, 0),
        (f"a cluster where each job queues for {QUEUE_WAIT_S} s", len(tasks), QUEUE_WAIT_S),
    ):
        print(
            f"projection for {name}: {unchanged.wall_s + projected_s(tasks, cores, wait_s):.0f} s"
        )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
