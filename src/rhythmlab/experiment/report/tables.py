"""The tables of scores."""

from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.learning.ranking import RATES
from rhythmlab.reports.blocks import Table
from rhythmlab.reports.cells import mean_and_spread
from rhythmlab.reports.terms import spaced

TOP = 10
_SIZES = {1: "Single features", 2: "Pairs", 3: "Triples"}


def scores_caption(outcome: Outcome, protocol: str, size: int) -> str:
    kind = _SIZES.get(size, f"Combinations of {size}")
    if protocol == "records":
        return f"{kind}, in percent: means over {outcome.config['splits']} splits, AUC ± SD."
    tested = protocol.removeprefix("test_")
    return f"{kind}, in percent, tested on {tested} after training on the other databases."


def scores_table(outcome: Outcome, protocol: str, size: int) -> Table:
    """Show every single feature, or the best combinations of a larger size."""
    ranking = outcome.ranking
    ranked = ranking[(ranking["protocol"] == protocol) & (ranking["size"] == size)]
    rows = (ranked if size == 1 else ranked.head(TOP)).drop(columns=["protocol", "size"])
    shown = rows[["features", "rank", "AUC", *RATES[:-1]]].assign(
        features=rows["features"].map(spaced),
        AUC=list(map(mean_and_spread, rows["AUC"], rows["AUC_sd"])),
    )
    caption = scores_caption(outcome, protocol, size)
    if len(rows) < len(ranked):
        caption += f" The best {TOP} of {len(ranked):,}."
    shown = shown.rename(columns={"features": "Features", "rank": "Rank"})
    return Table(f"{protocol}_size{size}", caption, rows.round(4), shown)


def all_combinations_table(outcome: Outcome) -> Table:
    ranking = outcome.ranking
    protocols = list(dict.fromkeys(ranking["protocol"]))
    wide = outcome.by_record[["features", "size", "rank", "AUC", "AUC_sd", *RATES[:-1]]]
    for protocol in protocols[1:]:
        tested = ranking[ranking["protocol"] == protocol].set_index("features")["AUC"]
        wide[f"AUC on {protocol.removeprefix('test_')}"] = wide["features"].map(tested)
    shown = wide.assign(features=wide["features"].map(spaced)).rename(
        columns={"features": "Features", "size": "Size", "rank": "Rank in size", "AUC_sd": "SD"}
    )
    held_out = ", and the AUC on held-out databases" if len(protocols) > 1 else ""
    caption = f"Every combination: means over the random splits{held_out}."
    return Table("combinations", caption, ranking.round(4), shown, searchable=True)
