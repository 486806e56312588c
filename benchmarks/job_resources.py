"""Print the most CPU time and memory that any job of each script took in a finished run.

    python benchmarks/job_resources.py RESULTS

Use the results of a run that started with an empty cache. The cluster profiles rest on this table.
"""

import argparse
from collections import defaultdict
from pathlib import Path

from rhythmlab.workflow.order import Order, Receipt


def main(results: Path) -> None:
    by_script: dict[str, list[Receipt]] = defaultdict(list)
    for log in sorted((results / "logs").rglob("*.log")):
        if receipt := Receipt.read(log):
            by_script[Path(Order.read(log).script).stem].append(receipt)
    if not by_script:
        raise SystemExit(f"{results}: no job has left a receipt under logs/.")
    print(f"{'script':<28}{'jobs':>5}{'CPU s':>9}{'MB':>7}")
    for script, receipts in sorted(by_script.items()):
        cpu_s = max(receipt.cpu_s for receipt in receipts)
        peak_mb = max(receipt.peak_mb for receipt in receipts)
        print(f"{script:<28}{len(receipts):>5}{cpu_s:>9.1f}{peak_mb:>7.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    main(parser.parse_args().results)
