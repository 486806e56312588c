"""Holding a study's predictions against its scores, with scikit-learn as the judge."""

import pandas as pd
import pytest
from sklearn.metrics import confusion_matrix, roc_auc_score

WINDOW = ["database", "record", "start_s"]


def assert_predictions_give_back_scores(study, names):
    predictions, scores, segments, splits = (
        pd.read_parquet(study / f"{name}.parquet")
        for name in ("predictions", "scores", "segments", "splits")
    )
    tested = splits[splits["role"] == "test"].merge(segments).groupby(["protocol", "split"])
    fits = predictions.groupby(["model", "protocol", "split"])
    stored = scores[scores["features"].isin(names)].dropna(subset="TP")
    assert set(predictions["model"]) == set(names) and len(stored) == fits.ngroups
    for row in stored.itertuples():
        rows = fits.get_group((row.features, row.protocol, row.split))
        expected = tested.get_group((row.protocol, row.split))
        assert len(rows) == len(expected) == len(rows.merge(expected, on=[*WINDOW, "label"]))
        counts = confusion_matrix(rows["label"], rows["score"] > 0, labels=[0, 1]).ravel()
        assert list(counts) == [row.TN, row.FP, row.FN, row.TP]
        if rows["label"].nunique() == 2:
            auc = 100 * roc_auc_score(rows["label"], rows["score"])
            assert auc == pytest.approx(row.AUC, abs=1e-9)
