"""Gather one database's records, verified, with a manifest of them."""

import json
import logging
from pathlib import Path

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached

Files = dict[str, dict[str, str]]


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.records.copies.landmarks import landmarks_of
    from rhythmlab.records.copies.patients import with_copies_joined, write_landmarks
    from rhythmlab.records.sources import database_of, linked_database, with_sheets

    origin, folder = params["origin"], output["folder"]
    if "folder" in origin:
        database = linked_database(origin, folder)
    else:
        files = fetched(origin, params["mirror"], input["simulated"], folder, cache)
        database = database_of(origin, folder, files)
    database = with_sheets(database, origin)

    def landmarks(record: str) -> bytes:
        beats = None if origin["signal"] else database.annotator
        identity = [database.files[record] if beats else database.signal_files(record), beats]
        return cache.cached(identity, lambda: landmarks_of(folder / record, beats).tobytes())

    write_landmarks(folder, {record: landmarks(record) for record in database.records})
    with_copies_joined(database).write_manifest()


def fetched(
    params: Params,
    mirror: str,
    simulations: list[Path],
    folder: Path,
    cache: Cache,
) -> Files:
    """Take the database from the cache, with no network, or else from the mirror."""
    from rhythmlab.records.download import download_database
    from rhythmlab.store.content import file_digest

    listing, annotators = params["listing"], [params["annotator"]] if params["annotator"] else []
    for simulated in simulations:
        mirror, listing = str(simulated.parents[1]), file_digest(simulated / "SHA256SUMS.txt")
    identity = [listing, annotators, params["records"], params["signal"]]
    known = cache.recall(identity)
    if known is not None:
        files: Files = json.loads(known)
        if all(cache.store.link(h, folder / n) for each in files.values() for n, h in each.items()):
            return files
    slug, version = params["path"].split("/")
    blobs = None if cache.recompute else cache.store
    # Copying simulated records is not worth a line at the terminal.
    announce = print if simulations else logging.getLogger("rhythmlab").info
    files = download_database(
        mirror,
        slug,
        version,
        folder,
        annotators,
        params["records"],
        blobs,
        announce,
        params["signal"],
    )
    cache.remember(identity, json.dumps(files).encode())
    return files


if __name__ == "__main__":
    run_cached(main, whole=False)
