"""Write what `rhythmlab compare` needs beside the scores: errors by record, and ``run.json``."""

import json
from pathlib import Path

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.plugin_sources import plugin_sources
    from rhythmlab.experiment.run_file import write_run_file
    from rhythmlab.learning.shards import errors_frame, read_errors
    from rhythmlab.learning.split_tables import RECORD
    from rhythmlab.learning.sweep import combinations
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.records.database import open_database

    config = params["provenance"]["config"]
    errors = read_errors(combinations(config["features"], config["sizes"]), input["shards"])
    records = read_table(input["segments"], RECORD).drop_duplicates()
    write_table(errors_frame(errors, records), output["errors"])
    databases = [open_database(folder) for folder in input["records"]]

    def sources() -> bytes:
        return json.dumps(plugin_sources(map(Path, params["plugins"]))).encode()

    # On its own, since it loads the plug-ins, and a model's may take seconds over its imports.
    plugins = json.loads(cache.cached(["sources", params["plugins"]], sources))
    write_run_file(output["run"], params["provenance"], databases, input["scores"], plugins)


if __name__ == "__main__":
    run_cached(main)
