"""Draw the figures that need no score, so that they are ready when the sweep ends."""

from pathlib import Path
from typing import Any

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.dsp.framing import frame_at
    from rhythmlab.dsp.signal_files import Lead
    from rhythmlab.features.record_columns import read_windows
    from rhythmlab.parquet import read_table
    from rhythmlab.reports.pictures import keep_picture
    from rhythmlab.store.content import file_digest
    from rhythmlab.studies.cheng2017.examples import example_windows
    from rhythmlab.studies.cheng2017.report.signal_figures import (
        Example,
        median_cc_picture,
        strips_picture,
    )

    def file_of(kind: str, row: Any) -> Path | None:
        lead = Lead(row.record, row.channel)
        files = (lead.file_in(f) for f in input[kind] if f.parent.name == row.database)
        return next((file for file in files if file.exists()), None)

    def example_of(row: Any) -> Example:
        name, signal = f"{row.database}/{row.record}", file_of("signals", row)
        assert signal is not None
        lead = read_windows(signal, row.window_s, file_of("beats", row), params["hop_s"])
        place = frame_at(row.start_s, row.rate_hz, row.window_s, params["hop_s"])
        settings = params["settings"] | params["record_settings"].get(name, {})
        return Example(f"{row.kind}: {name}", lead, place, settings)

    windows, simulated = read_table(input["windows"]), params["simulated"]
    rows = list(example_windows(windows).itertuples())
    # Each picture is keyed on the files that it shows, and not on how records are batched.
    shown = [input["windows"], *(file_of(kind, r) for r in rows for kind in ("signals", "beats"))]
    digests = [file_digest(file) for file in shown if file]
    drawings = {}
    if rows:
        drawings["strips"] = lambda: strips_picture(
            list(map(example_of, rows)), simulated=simulated
        )
    if "medianCC" in windows:
        drawings["median_cc"] = lambda: median_cc_picture(windows, simulated=simulated)
    for name, draw in drawings.items():
        keep_picture(draw, output["pictures"], name, cache, [params, digests])


if __name__ == "__main__":
    run_cached(main)
