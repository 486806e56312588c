"""Errors by record for a run of the first release, by fitting its leading combinations again."""

from collections.abc import Sequence

import pandas as pd

from rhythmlab.experiment.compare.run import Run, agree
from rhythmlab.learning.learners import svm_learner
from rhythmlab.learning.record_errors import error_points, most_errors
from rhythmlab.learning.shards import BY_PATIENT, errors_frame
from rhythmlab.learning.split_tables import RECORD, sweep_of
from rhythmlab.parquet import read_table

# Windows × splits × combinations: 21 combinations of the real study, or a few seconds.
_MOST_WORK = 20_000_000
_MOST_FITS = 15_000
# Points of AUC by which two solutions within the solver's tolerance may differ on a small cohort.
_AGREEMENT = 0.1


def refitted_errors(run: Run, wanted: Sequence[str]) -> pd.DataFrame | None:
    """Refit as many of `wanted` as take a few seconds. None if that does not give the scores."""
    file = run.folder / "features.parquet"
    if run.described is None or not file.is_file():
        return None
    windows, splits = read_table(file), run.splits["split"].nunique()
    count = max(2, min(_MOST_WORK // len(windows), _MOST_FITS) // splits)
    combinations = [tuple(name.split("+")) for name in run.means.loc[wanted[:count], "features"]]
    features = set().union(*combinations)
    if not features <= set(windows.columns):
        return None
    sweep = sweep_of(windows, run.splits, [BY_PATIENT], features)
    svm = svm_learner(run.described["config"]["svm"] | {"engine": "fast"})
    most, points = most_errors(sweep.protocols[BY_PATIENT]), {}
    for names in combinations:
        counts = sweep.results(names, [BY_PATIENT], svm, by_unit=True).error_counts
        points[names] = error_points(counts, most)
    errors = errors_frame(points, windows[RECORD].drop_duplicates())
    return errors if agree(errors, run.means, _AGREEMENT) else None
