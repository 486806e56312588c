"""Cut each lead of a batch of records into windows, and label them for the task."""

from functools import partial
from pathlib import Path

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.dsp.signal_files import Lead
    from rhythmlab.dsp.task_labels import LabelRule, task_windows
    from rhythmlab.errors import in_record
    from rhythmlab.features.catalogue import entry_in
    from rhythmlab.features.labellers import apply_labeller
    from rhythmlab.parquet import write_table
    from rhythmlab.records.database import open_database
    from rhythmlab.records.record_rhythms import read_rhythms
    from rhythmlab.records.roles import Roles
    from rhythmlab.records.study_channels import chosen_channels
    from rhythmlab.records.study_records import read_lead

    database, task, hop_s = open_database(input["records"]), params["task"], params["hop_s"]
    roles = Roles(task["positive"], task["negative"], task["exclude"], database.rhythms)
    rule = LabelRule(roles, params["min_va_share"], task["max_noise_share"])
    plugged_in = cache.functions.get(task["labeller"])
    entry = entry_in(plugged_in["file"], task["labeller"], "labeller") if plugged_in else None

    def write(lead: Lead, path: Path) -> None:
        raw = read_lead(database.folder / lead.record, lead.channel)
        rhythms = read_rhythms(database, lead.record, raw)
        tables = []
        for window_s in map(float, params["windows_s"]):
            labeller = partial(apply_labeller, entry, raw, window_s, hop_s) if entry else None
            with in_record(f"{database.name}/{lead.record}"):
                table = task_windows(raw, rhythms, rule, window_s, hop_s, labeller)
            tables.append(table.assign(window_s=window_s))
        keys = {"database": database.name, "record": lead.record, "channel": lead.channel}
        notes = {"rate_hz": raw.rate_hz, "rhythms": rhythms.held}
        write_table(pd.concat(tables).assign(**keys), path, notes)

    method = [params[key] for key in ("windows_s", "hop_s", "min_va_share", "task")]
    method += [database.name, database.annotator, database.rhythms]
    method.append(plugged_in and plugged_in["code"])
    for record in cache.share(database.records, params["part"]):
        for channel in chosen_channels(database, record, params["channel"]):
            lead = Lead(record, channel)
            identity = [record, database.files[record], channel, method]
            cache.cached_file(identity, lead.file_in(output["labels"]), partial(write, lead))


if __name__ == "__main__":
    run_cached(main)
