"""The files through which Snakemake's process and a job's process talk. Both lie beside its log."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from rhythmlab.atomic import write_bytes


@dataclass(frozen=True)
class Order:
    """All that a job is to do. `digests` are of its code as `python` saw it when planning."""

    stage: str
    script: str
    functions: dict[str, list[str]]
    digests: Sequence[Any]
    python: str
    inputs: dict[str, str | list[str]]
    outputs: dict[str, str]
    folders: list[str]
    params: dict[str, Any]
    context: dict[str, Any]
    cache: str
    whole: bool
    recompute: bool

    def write(self, log: Path) -> None:
        Receipt.path(log).unlink(missing_ok=True)
        write_bytes(log.with_suffix(".order.json"), json.dumps(asdict(self), indent=1).encode())

    @classmethod
    def read(cls, log: Path) -> "Order":
        return cls(**json.loads(log.with_suffix(".order.json").read_bytes()))


@dataclass
class Receipt:
    """What a job did. `startup_s` is the part of `cpu_s` spent starting up and importing."""

    stage: str
    computed: int = 0
    reused: int = 0
    damaged: int = 0
    error: str = ""
    startup_s: float = 0.0
    cpu_s: float = 0.0
    peak_mb: float = 0.0

    @staticmethod
    def path(log: Path) -> Path:
        return log.with_suffix(".receipt.json")

    def write(self, log: Path) -> None:
        write_bytes(self.path(log), json.dumps(asdict(self), indent=1).encode())

    @classmethod
    def read(cls, log: Path) -> "Receipt | None":
        path = cls.path(log)
        return cls(**json.loads(path.read_bytes())) if path.exists() else None
