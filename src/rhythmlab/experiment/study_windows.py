"""Getting a run's windows out, for a model that is trained elsewhere."""

from pathlib import Path

import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.experiment.currency import require_current
from rhythmlab.experiment.folders import study_folder
from rhythmlab.experiment.models.samples import Samples, window_samples
from rhythmlab.parquet import read_table
from rhythmlab.schema.model import HIGHEST_RATE_HZ, LOWEST_RATE_HZ
from rhythmlab.workflow.description import receipts_in
from rhythmlab.workflow.ledger import Ledger
from rhythmlab.workflow.receipt import Receipt


def study_windows(run: str | Path, rate_hz: float | None = None) -> tuple[pd.DataFrame, Samples]:
    """Return the labelled windows of a run and their filtered samples, as `models` get them.

    Parameters
    ----------
    run
        A results folder, or the folder of an experiment or a variant within one. It must have
        reached the target ``sweep``. A kept run has no signals, and is refused.
    rate_hz
        The rate to which every window is resampled. By default it is the lowest among the records.

    Returns
    -------
    The rows of ``segments.parquet``, and an array of 32-bit millivolts with a row for each.
    """
    if rate_hz is not None and not LOWEST_RATE_HZ <= rate_hz <= HIGHEST_RATE_HZ:
        raise InputError(f"rate_hz is {rate_hz}. Give {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ:,}.")
    study = study_folder(Path(run)).resolve()
    require_current(study)
    signals = _signal_folders(study)
    segments = read_table(study / "segments.parquet")
    return segments, window_samples(segments, signals, rate_hz)


def _signal_folders(study: Path) -> list[Path]:
    """Follow the receipts, since a variant may use the signals in another's folder."""
    results = next((folder for folder in study.parents if receipts_in(folder).is_dir()), study)
    ledger = Ledger(results)

    def makers(receipts: list[Receipt], stage: str) -> list[Receipt]:
        inputs = (path for receipt in receipts for path in receipt.used)
        found = (ledger.producers[path] for path in inputs if path in ledger.producers)
        return [receipt for receipt in found if receipt.job.stage == stage]

    windows = ledger.producers.get(str(study / "work" / "windows.parquet"))
    if windows and windows.job.name in ledger.confirmed():
        filtering = makers(makers([windows], "features"), "preprocess")
        if all(map(ledger.matches_disk, filtering)):
            return [Path(receipt.output["signals"]) for receipt in filtering]
    raise InputError(
        f"{study}: the filtered signals of this run are not here. Give the results folder in which "
        "it ran, and not a kept run, or run it again."
    )
