"""Which of a study's files are whole and current. The note lies in its folder, so copies have it.

A run rewrites the note before its first job and after its last. Commands that read results check
the files against it.
"""

import json
from collections.abc import Collection
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Self

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError
from rhythmlab.workflow.description import receipts_in
from rhythmlab.workflow.edits import MadeFrom
from rhythmlab.workflow.fingerprints import Fingerprints
from rhythmlab.workflow.ledger import Ledger
from rhythmlab.workflow.receipt import Receipt

NAME = ".state.json"
FORMAT_VERSION = 1
SCORES = "scores.parquet"
_INTERMEDIATE = "work"


@dataclass(frozen=True)
class Awaited:
    """The jobs whose receipts count only once this run has renewed them."""

    run: str
    jobs: list[str]

    def is_met_by(self, receipt: Receipt) -> bool:
        return receipt.job.run == self.run or receipt.job.name not in self.jobs


@dataclass(frozen=True)
class StudyState:
    """Paths are relative to the study's folder.

    Attributes
    ----------
    current
        The SHA-256 of each file of each output that follows from the last run's code and settings.
    outdated
        The other outputs.
    made_from
        What the scores come from.
    edited_before_keeping
        In a kept run, the files that had been edited between the run and its keeping.
    awaited
        Set while a run is under way, since a rule of the user's may keep or compare its results.
    """

    current: dict[str, dict[str, str]]
    outdated: list[str]
    made_from: MadeFrom = field(default_factory=MadeFrom)
    edited_before_keeping: list[str] = field(default_factory=list)
    awaited: Awaited | None = None

    @classmethod
    def of(
        cls, study: Path, ledger: Ledger, confirmed: Collection[str], configs: dict[str, str]
    ) -> Self:
        current, outdated = {}, []
        for path, receipt in ledger.producers.items():
            if not Path(path).is_relative_to(study) or receipt.job.script.is_users:
                continue
            inner = Path(path).relative_to(study)
            if _INTERMEDIATE in inner.parts:
                continue
            files = ledger.written(path) if receipt.job.name in confirmed else {}
            if receipt.job.name in confirmed and (files or path in receipt.wrote):
                current[str(inner)] = {str(f.relative_to(study)): h for f, h in files.items()}
            else:
                outdated.append(str(inner))
        made_from = MadeFrom.of(ledger.behind([str(study / SCORES)]), configs)
        return cls(current, sorted(outdated), made_from)

    def within(self, outputs: Collection[str]) -> Self:
        """Count as outdated whatever is not among `outputs`."""
        lost = self.current.keys() - set(outputs)
        current = {name: files for name, files in self.current.items() if name not in lost}
        return replace(self, current=current, outdated=sorted({*self.outdated, *lost}))

    def kept(self, files: dict[str, str]) -> Self:
        """Describe a copy that holds these files. No later edit bears on it."""
        current: dict[str, dict[str, str]] = {}
        for file, sha256 in files.items():
            current.setdefault(file.partition("/")[0], {})[file] = sha256
        return type(self)(current, [], MadeFrom(), self.edited())

    def faults(self, study: Path) -> dict[str, str]:
        """Say what is wrong with each output that cannot be trusted."""
        faults = dict.fromkeys(self.outdated, "the last run did not bring it up to date")
        fingerprints = Fingerprints()
        for output, files in self.current.items():
            if any(fingerprints.of_file(study / file) != sha256 for file, sha256 in files.items()):
                faults[output] = "changed or removed since its run wrote it"
        return faults

    def edited(self) -> list[str]:
        return [*self.edited_before_keeping, *self.made_from.edited()]

    def write(self, study: Path) -> None:
        content = json.dumps({"format": FORMAT_VERSION, **asdict(self)}, sort_keys=True).encode()
        if not (study / NAME).is_file() or (study / NAME).read_bytes() != content:
            write_bytes(study / NAME, content)


def noted_state(study: Path) -> StudyState | None:
    if not (study / NAME).is_file():
        return None
    try:
        content = dict(json.loads((study / NAME).read_bytes()))
        if content.pop("format") <= FORMAT_VERSION:
            made_from = MadeFrom(**content.pop("made_from"))
            awaited = content.pop("awaited")
            return StudyState(
                made_from=made_from, awaited=awaited and Awaited(**awaited), **content
            )
    except (ValueError, TypeError, KeyError) as error:
        raise InputError(f"{study / NAME}: damaged ({error}). Run the study again.") from error
    raise InputError(f"{study / NAME}: written by a newer rhythmlab. Upgrade to read it.")


def read_state(study: Path) -> StudyState | None:
    """Return None for results that have neither the note nor receipts, as release 0.1's."""
    study = study.resolve()
    noted = noted_state(study)
    # The demo's study lies two folders down.
    results = next((folder for folder in study.parents[:2] if receipts_in(folder).is_dir()), None)
    if results is None:
        return noted
    ledger = Ledger(results)
    producer = ledger.producers.get(str(study / SCORES))
    if producer and noted and noted.awaited:
        confirmed = ledger.confirmed(noted.awaited.is_met_by)
        return StudyState.of(study, ledger, confirmed, noted.made_from.configs)
    # Release 0.2 leaves receipts, which have no digest here, and does not renew the note.
    if producer is None or (noted and producer.job.digest):
        return noted
    return StudyState.of(study, ledger, ledger.confirmed(), {})


def studies_in(ledger: Ledger, planned: Collection[str]) -> set[Path]:
    """Find the folders that hold scores, or will."""
    return {
        Path(path).parent for path in (*ledger.producers, *planned) if Path(path).name == SCORES
    }


def outdate_edited_studies(ledger: Ledger) -> None:
    """After a run that failed to start, count as outdated each study that it should have redone."""
    for study in studies_in(ledger, ()):
        state = noted_state(study)
        if state and state.made_from.edited():
            replace(state.within(()), awaited=None).write(study)
