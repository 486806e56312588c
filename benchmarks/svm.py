"""The fast SVM against scikit-learn, and scikit-learn-intelex if installed: speed and agreement.

Usage: python benchmarks/svm.py results/cheng2017/features.parquet results/cheng2017/splits.parquet

Every engine gets the same seeded sample of fits, in turn, on one thread. A fit's CPU time covers
scaling, training, decision values and scores. The default sample takes about seven minutes, nearly
all in scikit-learn. "At the limit" is the time that our arithmetic would take at the machine's peak
rate. The exit status is 1 if a target is missed.
"""

import argparse
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from svm_operations import counting, peak_per_ms
from threadpoolctl import threadpool_limits

from rhythmlab.arrays import FloatArray
from rhythmlab.experiment.settings import TABLE_3
from rhythmlab.learning.metrics import METRICS, score
from rhythmlab.learning.split_tables import splits_of
from rhythmlab.learning.splits import TEST, TRAIN
from rhythmlab.learning.svm.model import SvmModel, fit
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.learning.svm.trainer import FallbackWarning
from rhythmlab.learning.sweep import Combination, combinations
from rhythmlab.learning.validation import Splits, decision_values, evaluate
from rhythmlab.parquet import read_table

AUC_POINTS, SAME_PERCENT, DUAL_SHARE = 0.05, 99.9, 1e-6

Engine = Callable[[FloatArray, Splits, SvmSettings], FloatArray]


def scikit_learn(x: FloatArray, splits: Splits, settings: SvmSettings) -> FloatArray:
    return decision_values(x, splits, replace(settings, engine="sklearn"))


def intelex(x: FloatArray, splits: Splits, settings: SvmSettings) -> FloatArray:
    from sklearnex.svm import SVC  # type: ignore[import-not-found]

    values = np.full((len(splits), len(x)), np.nan)
    for split in range(len(splits)):
        train, test = splits.rows(split, TRAIN), splits.rows(split, TEST)
        z = (x - x[train].mean(axis=0)) / x[train].std(axis=0) if settings.scale else x
        costs = settings.costs_for(*np.bincount(splits.labels[train]))
        svc = SVC(
            gamma=settings.gamma_for(x.shape[1]), class_weight=dict(enumerate(costs)), n_jobs=1
        )
        values[split, test] = svc.fit(z[train], splits.labels[train]).decision_function(z[test])
    return values


def timed(
    engine: Engine, x: FloatArray, splits: Splits, settings: SvmSettings
) -> tuple[list[FloatArray], list[float], float]:
    """Return each split's decision values and AUC, and the CPU time of a fit in ms."""
    tests = [splits.rows(split, TEST) for split in range(len(splits))]
    began = time.process_time()
    values = [each[test] for each, test in zip(engine(x, splits, settings), tests, strict=True)]
    scores = [score(splits.labels[test], each) for each, test in zip(values, tests, strict=True)]
    spent_ms = 1000 * (time.process_time() - began) / len(splits)
    return values, [each[METRICS.index("AUC")] for each in scores], spent_ms


def dual_objective(model: SvmModel) -> float:
    sums = model.decision(model.support_vectors * model.scale + model.mean) - model.bias
    return float(np.abs(model.coefficients).sum() - model.coefficients @ sums / 2)


def dual_advantage(x: FloatArray, splits: Splits, split: int, settings: SvmSettings) -> float:
    """By what share our dual objective is above SVC's. The optimum is the maximum."""
    train = splits.rows(split, TRAIN)
    ours, theirs = (
        dual_objective(fit(x[train], splits.labels[train], each))
        for each in (settings, replace(settings, engine="sklearn"))
    )
    return ours / theirs - 1


def sample_combinations(options: argparse.Namespace, rng: np.random.Generator) -> list[Combination]:
    chosen = []
    for size in options.sizes:
        every = combinations(options.features, [size])
        chosen += [every[index] for index in rng.permutation(len(every))[: options.per_size]]
    return chosen + [(name,) for name in options.also if (name,) not in chosen]


def measure(options: argparse.Namespace, engines: dict[str, Engine]) -> pd.DataFrame:
    """Return a row for each sampled fit."""
    table = read_table(options.table)
    if options.window_s:
        table = table[table["window_s"] == options.window_s]
    every = splits_of(table, read_table(options.splits), options.protocol)
    settings = SvmSettings(options.C, options.gamma, "fast", not options.unscaled, options.weights)
    # Imports, and compiling or loading the kernels, are not part of a fit.
    few = Splits(every.labels[::20], every.units[::20], every.roles[:2])
    for engine in engines.values():
        timed(engine, table[options.features[:2]].to_numpy(float)[::20], few, SvmSettings())
    first = replace(every, roles=every.roles[:1])
    for size, each in product((2, 9), (SvmSettings(), SvmSettings(C=10, gamma=0.5))):
        evaluate(table[options.features[:size]].to_numpy(float), first, each)
    rng, fits = np.random.default_rng(options.seed), []
    for names in sample_combinations(options, rng):
        x = table[list(names)].to_numpy(float)
        some = replace(every, roles=rng.permutation(every.roles)[: options.per_combination])
        results = {name: timed(engine, x, some, settings) for name, engine in engines.items()}
        (values, aucs, _), (svc_values, svc_aucs, _) = results["ours"], results["scikit-learn"]
        with counting() as operations:
            decision_values(x, some, settings)
        for split in range(len(some)):
            difference = aucs[split] - svc_aucs[split]
            in_doubt = abs(difference) > AUC_POINTS or "+".join(names) in options.also
            fits.append(
                {
                    "features": "+".join(names),
                    "size": len(names),
                    **{name: spent_ms for name, (_, _, spent_ms) in results.items()},
                    "million operations": sum(operations) / len(some) / 1e6,
                    "at the limit": sum(operations) / len(some) / peak_per_ms(),
                    "auc": aucs[split],
                    "auc_difference": difference,
                    "windows": len(values[split]),
                    "same": np.sum((values[split] > 0) == (svc_values[split] > 0)),
                    "dual": dual_advantage(x, some, split, settings) if in_doubt else np.nan,
                }
            )
        if options.all_splits:
            began = time.process_time()
            evaluate(x, every, settings)
            fits[-1]["all_splits"] = 1000 * (time.process_time() - began) / len(every)
    return pd.DataFrame(fits)


def report(fits: pd.DataFrame, engines: list[str], speed_up: float) -> bool:
    """Print the results, and return whether they meet the targets."""
    columns = [*engines, "million operations", "at the limit"]
    times = fits.groupby("size")[columns].mean()
    times.loc["all"] = fits[columns].mean()
    times["% of the limit"] = 100 * times["at the limit"] / times["ours"]
    for rival in engines[1:]:
        times[f"speed-up over {rival}"] = times[rival] / times["ours"]
    print(f"CPU time of a fit in ms, over {len(fits)} fits:\n{times.round(1).to_string()}")
    if "all_splits" in fits:
        print(f"Ours on all splits in one call, as in a sweep: {fits['all_splits'].mean():.1f} ms")
    differences, same = fits["auc_difference"], 100 * fits["same"].sum() / fits["windows"].sum()
    print(
        f"AUC minus SVC's: mean {differences.mean():+.4f}, furthest {differences.abs().max():.4f}"
    )
    worst = 100 * (fits["same"] / fits["windows"]).min()
    print(f"Same prediction: {same:.4f} % of test windows, {worst:.3f} % in the worst fit")
    doubts = fits.dropna(subset="dual")
    for row in doubts.itertuples():
        print(
            f"{row.features}: AUC {row.auc:.2f} ({row.auc_difference:+.4f}), "
            f"dual objective {row.dual:+.1e} of SVC's"
        )
    speed_ups = times.loc["all"].filter(like="speed-up")
    agrees = same >= SAME_PERCENT and bool((doubts["dual"] > -DUAL_SHARE).all())
    return agrees and speed_ups.iloc[0] >= speed_up and bool((speed_ups > 1).all())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("splits", type=Path)
    parser.add_argument("--protocol", default="records")
    parser.add_argument("--window-s", type=float, help="use only the rows of this window length")
    parser.add_argument("--features", nargs="+", default=list(TABLE_3))
    parser.add_argument("--sizes", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--per-size", type=int, default=12, help="combinations of each size")
    parser.add_argument("--per-combination", type=int, default=3, help="splits of each combination")
    parser.add_argument("--also", nargs="+", default=[], help="weak features to judge by the dual")
    parser.add_argument("--all-splits", action="store_true", help="also time ours on every split")
    parser.add_argument("--C", type=float, default=1.0)
    parser.add_argument(
        "--gamma", type=lambda text: text if text == "1/d" else float(text), default=0.01
    )
    parser.add_argument("--unscaled", action="store_true")
    parser.add_argument("--weights", default="balanced")
    parser.add_argument(
        "--speed-up", "--lead", type=float, default=100, help="the target over scikit-learn"
    )
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    engines: dict[str, Engine] = {"ours": decision_values, "scikit-learn": scikit_learn}
    if find_spec("sklearnex"):
        engines["intelex"] = intelex
    else:
        print("scikit-learn-intelex is not installed, and is left out.")
    # With a fall-back, scikit-learn would be compared with itself.
    warnings.simplefilter("error", FallbackWarning)
    with threadpool_limits(1):
        return 0 if report(measure(options, engines), list(engines), options.speed_up) else 1


if __name__ == "__main__":
    sys.exit(main())
