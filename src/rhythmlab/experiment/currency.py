"""Making sure that a study's folder is whole and current, before a command answers from it."""

from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.experiment import run_file
from rhythmlab.workflow.study_state import SCORES, StudyState, read_state

# A run that ends at the target ``sweep`` has made all of these.
_TABLES = (
    SCORES,
    "features.parquet",
    "segments.parquet",
    "splits.parquet",
    "record_errors.parquet",
    run_file.NAME,
)


def require_current(study: Path) -> StudyState | None:
    """Refuse a study whose tables are not those of its last run. None means that it cannot say."""
    state = read_state(study)
    if state is None:
        return None
    faults = state.faults(study)
    for name in _TABLES:
        if name in faults:
            raise InputError(
                f"{study / name}: {faults[name]}, so these results are not whole and current. "
                "Run the study to its end first."
            )
    return state


def edit_warnings(name: str, state: StudyState | None) -> list[str]:
    """An older run is a fair side of a comparison, but its reader must know that it is older."""
    edited = state.edited() if state else []
    if not edited:
        return []
    more = f" and {len(edited) - 1} more files" if len(edited) > 1 else ""
    return [f"{name} is from before the last edit to {edited[0]}{more}, and does not show it."]


def checked_pair(names: tuple[str, str], studies: tuple[Path, Path]) -> list[str]:
    """Check both sides of a comparison, and return what its reader must be told."""
    before, after = map(require_current, studies)
    warnings = edit_warnings(names[1], after)
    if warnings and before and after and _is_same_run(before, after):
        raise InputError(f"{warnings[0]} Both sides are the same run. Run the study again first.")
    return warnings


def _is_same_run(one: StudyState, other: StudyState) -> bool:
    return all(one.current.get(name) == other.current.get(name) for name in _TABLES)
