"""The detector's verdicts on patients whom it was not trained on, and their scores by window."""

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows import view_names
from rhythmlab.holter.windows.faults import Fault
from rhythmlab.holter.windows.model import Model
from rhythmlab.holter.windows.scoring import verdict_of
from rhythmlab.holter.windows.study.protocols import ALONE, BY_PATIENT, CLEAN, UNSEEN
from rhythmlab.holter.windows.training import Corpus, is_clean, threshold_for
from rhythmlab.learning.metrics import METRICS, score
from rhythmlab.learning.splits import TEST, TRAIN
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.learning.sweep import scores_frame
from rhythmlab.learning.validation import Splits, decision_values

_DESCRIPTION = ["database", "record", "channel", "start_s", "label", "rhythm", "reason"]
_TESTED_VIEWS = [view_names.ORIGINAL, view_names.ALONE, view_names.HANDHELD]


def split_scores(
    corpus: Corpus,
    splits: Splits,
    split: int,
    specificity: float,
    clean_specificity: float,
    seed: int,
) -> pd.DataFrame:
    """Score a split's test rows, and give the thresholds that its training rows chose."""
    chosen = splits.roles[split][splits.units] == TRAIN
    trained = corpus.train(chosen, specificity, seed)
    clean_non_va = (corpus.clean & ~corpus.labels)[trained.rows]
    rows = splits.rows(split, TEST)
    rows = rows[np.isin(corpus.views[rows], _TESTED_VIEWS)]
    return pd.DataFrame(
        {
            "row": rows,
            "score": corpus.score(trained.model, rows),
            "threshold": trained.model.threshold,
            "clean_threshold": threshold_for(trained.scores[clean_non_va], clean_specificity),
        }
    )


def unseen_scores(windows: pd.DataFrame, model: Model) -> pd.DataFrame:
    """Score every row with the model that was trained on all of the other databases."""
    rows = np.arange(len(windows))
    scores = pd.DataFrame({"row": rows, "score": Corpus(windows).score(model, rows)})
    return scores.assign(threshold=model.threshold, protocol=UNSEEN, split=0)


def held_out_predictions(
    windows: pd.DataFrame, scores: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the `predictions` of the databases, and those of the handheld recordings."""
    views = windows["view"].to_numpy(str)[scores["row"]]
    alone = scores[(views == view_names.ALONE) & (scores["protocol"] == BY_PATIENT).to_numpy()]
    of_databases = pd.concat([scores[views == view_names.ORIGINAL], alone.assign(protocol=ALONE)])
    handheld = scores[views == view_names.HANDHELD]
    return predictions(windows, of_databases), predictions(windows, handheld)


def predictions(windows: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    """Describe each scored window, and add its verdict. `reason` is its fault, alarm or not."""
    scores = scores.sort_values(["protocol", "split", "row"], ignore_index=True)
    described = windows[_DESCRIPTION].assign(clean=is_clean(windows)).iloc[scores["row"]]
    table = pd.concat(
        [scores[["protocol", "split"]], described.reset_index(drop=True)], axis=1
    ).join(scores.drop(columns=["protocol", "split", "row"]))
    faults = {reason: Fault(reason) for reason in table["reason"].unique()}
    columns = (table[name].tolist() for name in ("score", "threshold", "reason"))
    verdicts = [verdict_of(s, t, faults[reason]) for s, t, reason in zip(*columns, strict=True)]
    return table.assign(verdict=pd.array(verdicts, dtype="str"))


def ranked(windows: pd.DataFrame) -> FloatArray:
    """Return the scores. A window with none is neither VA nor normal, so it ranks between them."""
    return windows["score"].fillna(windows["threshold"]).to_numpy()


def auc_with_unscored_last(predicted: pd.DataFrame) -> float:
    """Return the mean AUC over the splits if a window with no score ranks below all others."""
    rows = [score(w["label"], w["score"].fillna(-np.inf)) for _, w in predicted.groupby("split")]
    return pd.DataFrame(rows, columns=METRICS)["AUC"].mean()


def with_clean(predicted: pd.DataFrame) -> pd.DataFrame:
    """Add the protocol `CLEAN`: the clean windows again, at the threshold chosen for them."""
    clean = predicted[(predicted["protocol"] == BY_PATIENT) & predicted["clean"]]
    return pd.concat([predicted, clean.assign(protocol=CLEAN, threshold=clean["clean_threshold"])])


def window_scores(predicted: pd.DataFrame, features: tuple[str, ...]) -> pd.DataFrame:
    """Return a row per split. An unreadable window is a missed one if VA, and else no alarm."""
    tables = []
    for protocol, tested in with_clean(predicted).groupby("protocol"):
        splits = tested.groupby("split")
        rows = [score(w["label"], ranked(w), w["threshold"].iloc[0]) for _, w in splits]
        frame = scores_frame({features: np.array(rows)}, protocol)
        tables.append(frame.assign(split=list(splits.groups)))
    return pd.concat(tables, ignore_index=True)


def combination_scores(
    windows: pd.DataFrame, features: tuple[str, ...], splits: Splits, settings: SvmSettings
) -> pd.DataFrame:
    """Test an exported combination by patient, counting unreadable windows in the same way."""
    scored = ~windows["fatal"].to_numpy()
    readable = Splits(splits.labels[scored], splits.units[scored], splits.roles)
    decisions = np.zeros((len(splits), len(windows)))
    decisions[:, scored] = decision_values(windows.loc[scored, list(features)], readable, settings)
    tested = (splits.rows(split, TEST) for split in range(len(splits)))
    rows = [score(splits.labels[at], row[at]) for at, row in zip(tested, decisions, strict=True)]
    return scores_frame({features: np.array(rows)}, BY_PATIENT)
