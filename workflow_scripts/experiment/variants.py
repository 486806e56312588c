"""Set each variant against the first, with intervals paired by patient."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.contrasts import SweptVariant, contrasts_of
    from rhythmlab.parquet import read_table
    from rhythmlab.spreadsheet import write_csv

    files = zip(*(input[name] for name in ("segments", "splits", "errors", "rhythms")), strict=True)
    variants = [
        SweptVariant.of(described, *map(read_table, paths))
        for described, paths in zip(params["variants"], files, strict=True)
    ]
    contrasts = contrasts_of(variants, params["seed"])
    contrasts.write(output["contrasts"])
    table = contrasts.scores.round(6)
    if any(variant["is_simulated"] for variant in params["variants"]):
        table["data"] = "simulated"
    write_csv(table, output["variants"])


if __name__ == "__main__":
    run_cached(main)
