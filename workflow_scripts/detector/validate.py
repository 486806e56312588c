"""For a share of the splits, train on some patients and score the others."""

from functools import cache as once
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.holter.windows.study.validation import split_scores
    from rhythmlab.holter.windows.training import Corpus
    from rhythmlab.learning.split_tables import splits_of
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.store.content import file_digest

    windows, splits = read_table(input["windows"]), read_table(input["splits"])
    corpus = once(lambda: Corpus(windows))
    settings = {key: params[key] for key in ("specificity", "clean_specificity", "seed")}

    def write(protocol: str, split: int, path: Path) -> None:
        scores = split_scores(corpus(), splits_of(windows, splits, protocol), split, **settings)
        write_table(scores, path)

    tables, measured = [], file_digest(input["windows"])
    every = list(splits.groupby(["protocol", "split"]))
    with TemporaryDirectory(dir=output["scores"].parent) as scratch:
        path = Path(scratch, "split.parquet")
        for (protocol, split), roles in cache.share(every, params["part"]):
            # A split is known by who is on each side, and not by its number or its job.
            identity = [
                measured,
                roles[["database", "record", "role"]].to_numpy().tolist(),
                settings,
            ]
            cache.cached_file(identity, path, partial(write, protocol, split))
            tables.append(read_table(path).assign(protocol=protocol, split=split))
    write_table(pd.concat(tables), output["scores"])


if __name__ == "__main__":
    run_cached(main)
