"""Draw the figures that need no score, so that they are ready when the sweep ends."""

from typing import Any

from rhythmlab.dsp.signal_files import Lead, read_signal
from rhythmlab.features.windows import Windows
from rhythmlab.parquet import read_table
from rhythmlab.reports.cheng2017.signal_figures import Example, median_cc_png, strips_png
from rhythmlab.studies.cheng2017.examples import example_windows
from rhythmlab.workflow.job import Job


def main(job: Job) -> None:
    windows, folder = read_table(job.inputs["windows"]), job.outputs["pictures"]
    simulated = job.params["simulated"]
    if examples := [example_of(job, row) for row in example_windows(windows).itertuples()]:
        (folder / "strips.png").write_bytes(strips_png(examples, simulated=simulated))
    if "medianCC" in windows:
        (folder / "median_cc.png").write_bytes(median_cc_png(windows, simulated=simulated))


def example_of(job: Job, row: Any) -> Example:
    lead, name = Lead(row.record, row.channel), f"{row.database}/{row.record}"
    files = (lead.file_in(f) for f in job.inputs["signals"] if f.parent.name == row.database)
    signal = read_signal(next(file for file in files if file.exists()))
    windows = Windows(signal.millivolts, signal.rate_hz, row.window_s)
    settings = job.params["settings"] | job.params["record_settings"].get(name, {})
    return Example(f"{row.kind}: {name}", windows, row.place, settings)
