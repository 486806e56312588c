"""Measure and label the windows of a batch of records, as a live detector would see them."""

from functools import partial
from pathlib import Path

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.dsp.signal_files import Lead
    from rhythmlab.holter.windows.record_tables import record_table
    from rhythmlab.parquet import write_table
    from rhythmlab.records.database import open_database
    from rhythmlab.records.study_channels import chosen_channels

    database = open_database(input["records"])
    hours, alone, seed = params["hours"], params["alone"], params["augment_seed"]

    def write(lead: Lead, path: Path) -> None:
        table = record_table(database, lead, hours=hours, alone=alone, augment_seed=seed)
        write_table(table, path)

    rule = [database.name, database.annotator, database.rhythms, hours, alone, seed]
    for record in cache.share(database.records, params["part"]):
        lead = Lead(record, chosen_channels(database, record, params["channel"])[0])
        identity = [record, database.patient(record), database.files[record], lead.channel, rule]
        cache.cached_file(identity, lead.file_in(output["windows"]), partial(write, lead))


if __name__ == "__main__":
    run_cached(main)
