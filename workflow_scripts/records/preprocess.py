"""Filter each lead of a batch of records."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.dsp.gaps import bridge_gaps
    from rhythmlab.dsp.signal_files import Lead, write_signal
    from rhythmlab.errors import in_record
    from rhythmlab.features.catalogue import entry_in
    from rhythmlab.features.extraction import apply_filter
    from rhythmlab.records.database import open_database
    from rhythmlab.records.study_channels import chosen_channels
    from rhythmlab.records.study_records import read_lead

    database = open_database(input["records"])
    settings, chosen = params["settings"], cache.functions[params["filter"]]
    entry = entry_in(chosen["file"], params["filter"], "signal_filter")

    def write(lead: Lead, path: Path) -> None:
        raw = read_lead(database.folder / lead.record, lead.channel)
        with in_record(f"{database.name}/{lead.record}"):
            filtered = apply_filter(entry, bridge_gaps(raw.millivolts), raw.rate_hz, settings)
        write_signal(replace(raw, millivolts=filtered), path)

    for record in cache.share(database.records, params["part"]):
        files = database.signal_files(record)
        for channel in chosen_channels(database, record, params["channel"]):
            lead = Lead(record, channel)
            identity = [files, channel, entry.name, chosen["code"], settings]
            cache.cached_file(identity, lead.file_in(output["signals"]), partial(write, lead))


if __name__ == "__main__":
    run_cached(main)
