"""How a report tells its reader to open the viewer."""

from rhythmlab.reports.clock import NOTATION


def how_to_view(what: str = "any moment of any record") -> str:
    """Return a paragraph for a report. It names no path, as the folder may be moved."""
    return (
        f"To see the ECG of {what}, run “rhythmlab view .” in the folder that holds this page. "
        f"Here and there, times are {NOTATION} from a record's first sample."
    )
