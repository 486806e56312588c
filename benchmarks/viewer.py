"""Time `rhythmlab view` on a scan of 24 hours, in each format and in a real browser.

    python benchmarks/viewer.py RECORDING... [--formats wfdb edf csv] [--folder DIR]

The recordings, which must share a sampling rate and have two ECG leads, are joined and repeated to
fill the day. `--folder` keeps that day and its scan for the next run. It needs Linux and chromium.
Exits with 1 if opening takes over 5 s, or the median move over 0.2 s.
"""

import argparse
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from detect import SUFFIXES, write_recording
from playwright.sync_api import Browser, Page, sync_playwright

MOST_OPENING_S, MOST_MOVE_S = 5.0, 0.2
HOURS, LEADS, MOVES = 24, 2, 20
# The browser is running already, and must have finished starting.
BROWSER_START_S = 8
RHYTHMLAB = [sys.executable, "-m", "rhythmlab"]
IS_OPEN = "() => document.querySelector('#strip .js-line')"
IS_READ = """() => document.body.ariaBusy === "false" && !overview.textContent.includes("% read")"""
# Follows a link, and returns the milliseconds until the new view has been painted.
TIMED_MOVE = """async (link) => {
  const started = performance.now();
  await new Promise((drawn) => {
    const observer = new MutationObserver(() => {
      if (document.body.ariaBusy === "false") drawn(observer.disconnect());
    });
    observer.observe(document.body, { attributeFilter: ["aria-busy"] });
    location.hash = link;
  });
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  return performance.now() - started;
}"""


def prepare(sources: list[Path], kinds: list[str], folder: Path) -> None:
    """The day is scanned once. The other formats are shown with that scan, so the viewer warns."""
    for kind in dict.fromkeys(["wfdb", *kinds]):
        if not (path := folder / f"holter{SUFFIXES[kind]}").exists():
            with ProcessPoolExecutor(1) as worker:
                worker.submit(write_recording, sources, HOURS, LEADS, path).result()
    if not (folder / "scan" / "scan.json").exists():
        scan = ["detect", str(folder / "holter.hea"), "-q", "--out", str(folder / "scan")]
        subprocess.run([*RHYTHMLAB, *scan], check=True)


class Stopwatch:
    """Gives three times since its start, in seconds.

    ``wall`` is by the clock. ``cpu`` is that of the server and of all the browser's threads, some
    of which work side by side. ``main`` is that of the server and of the page's main thread, which
    mostly wait for each other. The last two change little on a busy machine.
    """

    def __init__(self, browser: Browser, page: Page) -> None:
        self._browser = browser.new_browser_cdp_session()
        self._page = page.context.new_cdp_session(page)
        self._page.send("Performance.enable", {"timeDomain": "threadTicks"})
        self.server_pid: int | None = None
        self.restart()

    def restart(self) -> None:
        self._start = self._now()

    def read(self, count: int = 1) -> dict[str, float]:
        return {name: (now - self._start[name]) / count for name, now in self._now().items()}

    def _now(self) -> dict[str, float]:
        server_s = 0.0
        if self.server_pid:
            status = Path(f"/proc/{self.server_pid}/stat").read_text().rpartition(")")[2]
            user, system = status.split()[11:13]
            server_s = (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
        processes = self._browser.send("SystemInfo.getProcessInfo")["processInfo"]
        metrics = self._page.send("Performance.getMetrics")["metrics"]
        (main_s,) = (metric["value"] for metric in metrics if metric["name"] == "TaskDuration")
        return {
            "wall": time.perf_counter(),
            "cpu": server_s + sum(process["cpuTime"] for process in processes),
            "main": server_s + main_s,
        }


def peak_mb(pid: int) -> float:
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(kilobytes) * 1024 / 1e6


def timed_moves_s(page: Page, span_s: int, count: int) -> list[float]:
    starts_s = random.Random(span_s).sample(range(HOURS * 3600 - span_s), count)
    return [page.evaluate(TIMED_MOVE, f"t={start_s}&span={span_s}") / 1000 for start_s in starts_s]


def measure(browser: Browser, scan: Path, recording: Path) -> dict[str, dict[str, float]]:
    page = browser.new_page(viewport={"width": 1440, "height": 860})
    page.set_default_timeout(0)
    time.sleep(BROWSER_START_S)
    command = ["view", str(scan), "--recording", str(recording), "--port", "0", "--no-browser"]
    watch, figures = Stopwatch(browser, page), {}
    with subprocess.Popen([*RHYTHMLAB, *command], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            watch.server_pid = server.pid
            page.goto(server.stdout.readline().split()[-1] + "#t=0")
            page.wait_for_function(IS_OPEN, polling=50, timeout=120_000)
            figures["open"] = watch.read()
            page.wait_for_function(IS_READ, polling=200)
            figures["read through"] = watch.read()
            for name, span_s, count in ("move", 10, MOVES), ("move an hour", 3600, MOVES // 4):
                watch.restart()
                median_s = statistics.median(timed_moves_s(page, span_s, count))
                figures[name] = watch.read(count) | {"wall": median_s}
            return figures | {"server's memory": {"MB": peak_mb(server.pid)}}
        finally:
            page.close()
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("recordings", nargs="+", type=Path)
    parser.add_argument("--formats", nargs="+", choices=SUFFIXES, default=list(SUFFIXES))
    parser.add_argument("--folder", type=Path)
    arguments = parser.parse_args()
    missed = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        folder.mkdir(exist_ok=True)
        prepare(arguments.recordings, arguments.formats, folder)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            for kind in arguments.formats:
                figures = measure(browser, folder / "scan", folder / f"holter{SUFFIXES[kind]}")
                for step, values in figures.items():
                    written = ", ".join(f"{name} {value:.3g}" for name, value in values.items())
                    print(f"{kind:5} {step:16} {written}", flush=True)
                if figures["open"]["wall"] > MOST_OPENING_S:
                    missed.append(f"{kind} takes over {MOST_OPENING_S:g} s to open")
                if figures["move"]["wall"] > MOST_MOVE_S:
                    missed.append(f"{kind} takes over {MOST_MOVE_S:g} s to move")
    print(f"The machine's load was {os.getloadavg()[0]:.1f}, on {os.cpu_count()} cores.")
    sys.exit("Missed: " + "; ".join(missed) if missed else 0)


if __name__ == "__main__":
    main()
