"""What a run says while it goes: its progress by stage, in place of Snakemake's own messages."""

import logging
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Mapping

from rhythmlab.workflow.description import GATHER

_LINE_WIDTH = 60
_STEPS_IN_A_FILE = 4


class Terminal:
    """Listens to Snakemake.

    Attributes
    ----------
    hints
        For the path of a report, a line that is printed with it.
    notices
        Each gives a line, or nothing, to print once the jobs are planned.
    is_terse
        Whether rhythmlab speaks in place of Snakemake.
    hides_errors
        Whether Snakemake's errors are held back, in `errors`, for the closing lines.
    """

    def __init__(self) -> None:
        self.hints: dict[str, str] = {}
        self.notices: list[Callable[[], str]] = []
        self.is_terse = self.hides_errors = False
        self.errors: list[str] = []
        self.stage_of_rule: dict[str, str] = {}
        self._jobs: Counter[str] = Counter()
        self._done: Counter[str] = Counter()

    def say(self, *lines: str) -> None:
        print(*lines, sep="\n", file=sys.stderr)

    def shows(self, level: int) -> bool:
        if level > logging.WARNING:
            return not self.hides_errors
        return level == logging.WARNING or not self.is_terse

    def failed(self, message: str) -> None:
        if self.hides_errors:
            self.errors.append(message)

    def counted(self, jobs_by_rule: Mapping[str, int]) -> None:
        for rule, count in jobs_by_rule.items():
            self._jobs[self.stage_of_rule.get(rule, GATHER)] += count

    def finished(self, rule: str) -> None:
        stage = self.stage_of_rule.get(rule, GATHER)
        if stage == GATHER or not self.is_terse:
            return
        self._done[stage] += 1
        done, jobs = self._done[stage], max(self._jobs[stage], 1)
        line = f"{stage}: {done} of {jobs} jobs done"
        if sys.stderr.isatty():
            width = min(_LINE_WIDTH, shutil.get_terminal_size().columns - 1)
            end = "\n" if done >= jobs else "\r"
            print(line.ljust(width), end=end, file=sys.stderr, flush=True)
        elif _STEPS_IN_A_FILE * done // jobs > _STEPS_IN_A_FILE * (done - 1) // jobs:
            self.say(line)
