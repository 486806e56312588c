"""Join the batches' rows into the study's feature tables."""

import json

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached

FIRST = ["database", "record", "start_s", "duration_s", "label"]
LAST = ["patient", "rate_hz", "beats", "diagnosed", "has_episode"]


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.features.variability.names import VARIABILITY_METRICS
    from rhythmlab.parquet import write_table
    from rhythmlab.records.copies.patients import open_together, refuse_copies_between

    batches = [json.loads(path.read_bytes()) for path in input["rows"]]
    databases = open_together(input["records"])
    label_of = {row["database"]: row["label"] for batch in batches for row in batch["recorded"]}
    classes = [[d for d in databases if label_of.get(d.name) == label] for label in (0, 1)]
    refuse_copies_between(classes, "hoang2016 takes one for healthy and the other for at risk")

    def joined(table: str, *more: str) -> pd.DataFrame:
        rows = [row for batch in batches for row in batch[table]]
        columns = [*FIRST, *VARIABILITY_METRICS, *LAST, *more]
        frame = pd.DataFrame(rows, columns=columns).sort_values(FIRST[:3])
        return frame.replace({"patient": databases[0].same_patients})

    recorded = joined("recorded")
    write_table(recorded[~recorded["has_episode"]], output["features"])
    write_table(recorded[recorded["has_episode"]], output["set_aside"])
    standardised = joined("standardised", "recorded_duration_s", "recorded_rate_hz")
    write_table(standardised, output["controlled"])


if __name__ == "__main__":
    run_cached(main)
