"""Put the features of each window that the task keeps beside its label."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached

LEAD = ["database", "record", "channel", "window_s"]


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.dsp.framing import frame_at
    from rhythmlab.parquet import read_table, write_table

    segments = read_table(input["segments"])
    files = [file for folder in input["columns"] for file in folder.glob("*.parquet")]
    features = pd.concat(map(read_table, files), ignore_index=True)
    framings = segments[["start_s", "rate_hz", "window_s"]].itertuples(index=False)
    places = [frame_at(x.start_s, x.rate_hz, x.window_s, params["hop_s"]) for x in framings]
    windows = pd.merge(
        segments.assign(_place=places),
        features.assign(_place=features.groupby(LEAD).cumcount()),
        on=[*LEAD, "_place"],
        validate="one_to_one",
    )
    if len(windows) != len(segments):
        raise RuntimeError("The segment and feature stages disagree on the number of windows.")
    write_table(windows.drop(columns="_place"), output["windows"])


if __name__ == "__main__":
    run_cached(main)
