"""The section that ends every study's report."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import yaml

from rhythmlab.records.database import Database
from rhythmlab.reports.blocks import Block, Listing, Section, Table, Text

_PHYSIONET = (
    "The public recordings and their labels are the work of those credited, and are distributed by "
    "PhysioNet (Goldberger et al., Circulation 101(23), 2000)."
)


def provenance_section(provenance: Mapping[str, Any], databases: Sequence[Database]) -> Section:
    """Show the data with its credits and checksums, the versions and the config."""
    data = pd.DataFrame(
        {
            "Database": database.name,
            "Records": len(database.records),
            "Credit": "Simulated" if database.simulated else database.credit,
            "SHA-256": database.checksum,
        }
        for database in databases
    )
    caption = "The data. Each SHA-256 covers the names and checksums of the database's files."
    shown = data.assign(**{"SHA-256": data["SHA-256"].str[:16] + "…"})
    versions = ", ".join(f"{name} {version}" for name, version in provenance["versions"].items())
    checksums = "\n".join(
        f"{sha256}  {database.name}/{name}"
        for database in databases
        for files in database.files.values()
        for name, sha256 in files.items()
    )
    config = yaml.safe_dump(provenance["config"], default_flow_style=None, allow_unicode=True)
    blocks: list[Block] = [Table("data", caption, data, shown)]
    if any(database.credit and not database.simulated for database in databases):
        blocks.append(Text(_PHYSIONET))
    blocks += [Text(f"Made with {versions}."), Listing("Config", config)]
    return Section("Provenance", [*blocks, Listing("SHA-256 of each file", checksums)])
