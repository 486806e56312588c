"""Gather one database's records, verified, with a manifest of them."""

import json
import logging
from pathlib import Path

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached

Files = dict[str, dict[str, str]]


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.errors import InputError, suggestion
    from rhythmlab.records.database import Database
    from rhythmlab.records.local_folder import link_folder
    from rhythmlab.store.content import digest_of

    mirror, params, folder = params["mirror"], params["origin"], output["folder"]
    annotators = [params["annotator"]] if params["annotator"] else []
    if "folder" in params:
        files = link_folder(
            Path(params["folder"]),
            folder,
            annotators,
            params["records"],
            **params["unstated"],
            signal=params["signal"],
        )
    else:
        files = fetched(params, mirror, input["simulated"], folder, annotators, cache)
    for record, digests in files.items():
        # Nothing is left to do but count: a record is reused if this cache has met it before.
        cache.cached(["met", record, digest_of(digests)], bytes)
    if params["records"] is None:
        for record in (record for listed in params["patients"].values() for record in listed):
            if record not in files and not params["patients_built_in"]:
                raise InputError(
                    f"sources.{params['name']}.patients: no record {record!r}. "
                    f"{suggestion(record, files)}"
                )
    described = ("simulated", "credit", "channel", "annotator", "rhythms", "patients")
    Database(folder, params["name"], files, *(params[key] for key in described)).write_manifest()


def fetched(
    params: Params,
    mirror: str,
    simulations: list[Path],
    folder: Path,
    annotators: list[str],
    cache: Cache,
) -> Files:
    """Take the database from the cache, with no network, or else from the mirror."""
    from rhythmlab.records.download import download_database
    from rhythmlab.store.content import file_digest

    listing = params["listing"]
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
