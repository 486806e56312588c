"""Cut the filtered samples of each labelled window, at one rate."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import numpy as np

    from rhythmlab.experiment.models.samples import window_samples
    from rhythmlab.parquet import read_table

    samples = window_samples(read_table(input["segments"]), input["signals"], params["rate_hz"])
    np.save(output["samples"], samples)


if __name__ == "__main__":
    run_cached(main)
