"""Print the most CPU time and memory that any job of each rule took in a finished run.

    python benchmarks/job_resources.py RESULTS

Use the results of a run that started with an empty cache. The rules' resources rest on this table.
"""

import argparse
from collections import defaultdict
from pathlib import Path

from rhythmlab.workflow.ledger import Ledger
from rhythmlab.workflow.receipt import Receipt


def main(results: Path) -> None:
    by_rule: dict[str, list[Receipt]] = defaultdict(list)
    for receipt in Ledger(results).receipts.values():
        by_rule[receipt.job.rule].append(receipt)
    if not by_rule:
        raise SystemExit(f"{results}: no job has left a receipt under logs/.")
    print(f"{'rule':<28}{'jobs':>5}{'all CPU s':>11}{'most':>7}{'MB':>7}{'declared':>10}")
    for rule, receipts in sorted(by_rule.items()):
        times_s = [receipt.cpu_s for receipt in receipts]
        fullest = max(receipts, key=lambda receipt: receipt.peak_mb / (receipt.mem_mb or 1))
        print(
            f"{rule:<28}{len(receipts):>5}{sum(times_s):>11.1f}{max(times_s):>7.1f}"
            f"{fullest.peak_mb:>7.0f}{fullest.mem_mb:>10}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    main(parser.parse_args().results)
