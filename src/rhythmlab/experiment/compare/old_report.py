"""The settings and data of a run of the first release, which recorded them only in its report."""

import html
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml


def described_by_report(folder: Path, means: pd.DataFrame) -> dict[str, Any] | None:
    """Lay out what the report says like ``run.json``, if it is the report of these scores."""
    try:
        page = (folder / "report.html").read_text(encoding="utf-8")
        prefix = "simulated_" if '<p class="simulated">' in page else ""
        data = pd.read_csv(folder / f"tables/{prefix}data.csv", dtype=str)
        reported = pd.read_csv(folder / f"tables/{prefix}combinations.csv")
        reported = reported[reported["protocol"] == "records"]["AUC"]
        (config,) = re.findall(r"<summary>Config</summary><pre>(.*?)</pre>", page, re.DOTALL)
        (versions,) = re.findall(r"<p>Made with (.*?)\.</p>", page)
        if not np.allclose(np.sort(reported), np.sort(means["AUC"]), 0, 1e-4, equal_nan=True):
            return None
        return {
            "config": dict(yaml.safe_load(html.unescape(config))),
            "versions": dict(each.split(" ", 1) for each in html.unescape(versions).split(", ")),
            "data": dict(zip(data["Database"], data["SHA-256"], strict=True)),
            "simulated": bool(prefix),
        }
    except (OSError, ValueError, KeyError, TypeError, yaml.YAMLError):
        return None
