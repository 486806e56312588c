import csv
import gzip
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import roc_auc_score
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import rhythmlab
from rhythmlab.learning.splits import TEST, random_splits
from rhythmlab.learning.sweep import Sweep
from rhythmlab.learning.table_sweep import plan_sweep
from workbooks import write_workbook

rng = np.random.default_rng(0)
LABELS = (rng.random(240) < 0.4).astype(int)
TABLE = pd.DataFrame(
    {
        "patient": [f"pé{row % 12}" for row in range(240)],
        "label": LABELS,
        "a": np.round(rng.normal(size=240) + 2 * LABELS, 3),
        "b": np.round(2000 * rng.normal(size=240), 1),
        "c": rng.integers(50, size=240),
    }
)
CSV = TABLE.to_csv(index=False)
R_TABLE = TABLE.rename(index=lambda row: str(row + 1)).to_csv(
    sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC
)
NAMED = TABLE.assign(label=np.where(LABELS, "VF", "none"))
COLUMNS = {"label": "label", "group": "patient"}


def test_scores_are_those_of_scikit_learn_on_splits_by_group():
    scores = rhythmlab.sweep(TABLE, **COLUMNS, sizes=[2, 3], splits=3, seed=4, C=2, gamma=0.3)
    assert list(scores["features"].unique()) == ["a+b", "a+c", "b+c", "a+b+c"]
    roles = random_splits(TABLE["patient"], 3, 0.3, 4)
    for row in scores.itertuples():
        test, x = roles[row.split] == TEST, TABLE[row.features.split("+")]
        model = make_pipeline(StandardScaler(), SVC(C=2, gamma=0.3, class_weight="balanced"))
        decisions = model.fit(x[~test], LABELS[~test]).decision_function(x[test])
        assert test.sum() == row.TP + row.FP + row.TN + row.FN
        assert abs(row.AUC - 100 * roc_auc_score(LABELS[test], decisions)) < 0.3


def test_the_number_of_jobs_changes_nothing():
    one, two = (rhythmlab.sweep(TABLE, **COLUMNS, splits=2, jobs=jobs) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)


SAVED = {
    "plain": CSV.encode(),
    "BOM": CSV.encode("utf-8-sig"),
    "UTF-16 with tabs": CSV.replace(",", "\t").encode("utf-16"),
    "Windows": CSV.replace("\n", "\r\n").encode("cp1252"),
    "one stray Windows byte": CSV.encode().replace("é".encode(), b"\xe9", 1),
    "decimal commas": TABLE.to_csv(index=False, sep=";", decimal=",").encode(),
    "titles": f"Study 7,,,,\nExported,2024\n\n{CSV},,,,\n".encode(),
    "units row": CSV.replace("\n", "\n,,furlongs,mV,s\n", 1).encode(),
    "names in capitals": CSV.replace("label,a", " LABEL ,a").encode(),
    "pandas' index": TABLE.to_csv().encode(),
    "R's row names": TABLE.to_csv(index_label=False).encode(),
    "R's write.table": R_TABLE.encode(),
    "R's write.table with tabs": R_TABLE.replace(" ", "\t").encode(),
    "R's write.table without quotes": R_TABLE.replace('"', "").encode(),
    "R's write.table with decimal commas": R_TABLE.replace(".", ",").encode(),
    "gzipped": gzip.compress(CSV.encode()),
    "notes with line breaks": TABLE.assign(note=["a,\nb", *["ok"] * 239]).to_csv().encode(),
    "labels as floats": TABLE.astype({"label": float}).to_csv().encode(),
    "labels as truth values": TABLE.astype({"label": bool}).to_csv().encode(),
    "labels as text": TABLE.assign(label=np.where(LABELS, "VA", "non-VA")).to_csv().encode(),
    "Parquet": TABLE.to_parquet(),
    "Parquet with the group as index": TABLE.set_index("patient").to_parquet(),
}


def planned(table, positive=None):
    return plan_sweep(table, "label", "patient", None, None, 5, positive, 0.3, 0).table


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, form):
    (tmp_path / "table").write_bytes(SAVED[form])
    table = planned(tmp_path / "table")
    pd.testing.assert_frame_equal(pd.DataFrame(table.columns), TABLE[["a", "b", "c"]] * 1.0)
    assert list(table.labels) == list(LABELS)
    assert [table.groups[unit] for unit in table.units] == list(TABLE["patient"])


def test_several_label_values_in_any_spelling_can_be_positive():
    spelt = np.where(LABELS, np.resize(["VF", " vf.", "VT"], 240), "none")
    assert list(planned(TABLE.assign(label=spelt), ["VF", "vt"]).labels) == list(LABELS)


def test_labels_that_differ_only_in_case_are_different_classes():
    codes = np.resize(["N", "F", "f", "V", "F"], 240)
    plan = plan_sweep(TABLE.assign(label=codes), "label", "patient", None, 1, 5, ["F", "v"], 0.3, 0)
    assert list(plan.table.labels) == list(np.isin(codes, ["F", "V"]))
    assert plan.table.classes == ({"N": 48, "f": 48}, {"F": 96, "V": 48})
    assert plan.notes == ["The label 'f' is negative, as it differs from 'F' in case."]
    assert list(planned(TABLE.assign(label=codes), "f").labels) == list(codes == "f")
    with pytest.raises(rhythmlab.InputError, match="no value 'vf'"):
        planned(TABLE.assign(label=np.resize(["VF", "Vf", "N"], 240)), "vf")


def test_yes_and_no_and_groups_are_the_same_in_any_case():
    spelt = np.where(LABELS, np.resize(["Yes", "yes"], 240), "no")
    patients = [name.upper() if row > 99 else name for row, name in enumerate(TABLE["patient"])]
    table = planned(TABLE.assign(label=spelt, patient=patients))
    assert list(table.labels) == list(LABELS) and len(table.groups) == 12
    assert "taken as one: 'PÉ0', 'pé0'" in table.notes[0]


@pytest.mark.parametrize("as_file", [False, True])
def test_numbers_of_any_type_are_swept_and_every_other_column_is_named(tmp_path, as_file):
    decimals = [Decimal(f"{x:.3f}") for x in TABLE["a"]]
    numbers = {
        "decimal": decimals,
        "object": TABLE["a"].astype(object),
        "category": TABLE["a"].astype("category"),
        "nullable": TABLE["a"].astype("Float64"),
        "arrow": pd.array(decimals, pd.ArrowDtype(pa.decimal128(9, 3))),
    }
    others = {"note": "ok", "day": pd.Timestamp("2024-03-01"), "nothing": None}
    table = TABLE[["patient", "label", "a"]].assign(**numbers, **others)
    if as_file:
        table.to_parquet(table := tmp_path / "table.parquet")
    named = r"Left out .*'note' \(not numbers\), 'day' \(times\), 'nothing' \(empty\)\."
    with pytest.warns(UserWarning, match=named):
        scores = rhythmlab.sweep(table, **COLUMNS, sizes=1, splits=1)
    assert list(scores["features"]) == ["a", *numbers]
    assert scores["AUC"].nunique() == 1


def test_columns_may_be_named_by_numbers():
    numbered = rhythmlab.sweep(
        TABLE.set_axis(range(5), axis=1), label=1, group=0, features=[2, 3], splits=2
    )
    named = rhythmlab.sweep(TABLE, **COLUMNS, features=["a", "b"], splits=2)
    assert list(numbered["features"].unique()) == ["2", "3", "2+3"]
    assert list(numbered["AUC"]) == list(named["AUC"])


def test_a_workbook_reads_as_the_table_and_its_sheet_is_found_or_named(tmp_path):
    dated = TABLE.assign(day=pd.Timestamp("2024-03-01"))
    rows = [["Study 7"], [], *([None, *row] for row in [dated.columns, *dated.to_numpy()])]
    path = write_workbook(tmp_path / "table.xlsx", Notes=[["label", "means VF"]], Data=rows)
    plan = plan_sweep(path, "label", "patient", None, None, 5, None, 0.3, 0)
    pd.testing.assert_frame_equal(pd.DataFrame(plan.table.columns), TABLE[["a", "b", "c"]] * 1.0)
    assert list(plan.table.labels) == list(LABELS)
    assert plan.notes == ["Left out of the features: 'day' (times)."]
    write_workbook(path, Data=rows, Pilot=rows[:103])
    with pytest.raises(rhythmlab.InputError, match="several sheets"):
        planned(path)
    pilot = plan_sweep(path, "label", "patient", None, None, 5, None, 0.3, 0, sheet="pilot")
    assert len(pilot.table.labels) == 100


@pytest.mark.parametrize("estimator", [GaussianNB(), LinearDiscriminantAnalysis()])
def test_a_constant_feature_is_named_and_the_others_are_scored(estimator):
    # "rare" is constant in the training rows of those splits that test the first patient.
    table = TABLE.assign(const=1.0, rare=np.where(TABLE["patient"] == "pé0", TABLE["b"], 0))
    options = COLUMNS | {"sizes": 1, "splits": 6, "estimator": estimator}
    with pytest.warns(UserWarning) as caught:
        scores = rhythmlab.sweep(table, **options)
    constant, unscored = (str(warning.message) for warning in caught)
    assert "'const'" in constant and unscored.endswith("of: const, rare.")
    scored = scores.groupby("features")["AUC"].count()
    assert scored["const"] == 0 < scored["rare"] < 6
    pd.testing.assert_frame_equal(scores[:18], rhythmlab.sweep(TABLE, **options), check_dtype=False)


def changed(column, value):
    table = TABLE.astype(object)
    table.loc[3, column] = value
    return table


WIDE = TABLE.join(pd.DataFrame(rng.random((240, 60))).add_prefix("f"))
REFUSED = {
    "'a' are missing or infinite, the first in line 5": (changed("a", None), {}),
    "'b' are missing or infinite": (changed("b", np.inf), {}),
    "'b' are too large": (changed("b", 1e300), {}),
    "'label' are missing": (changed("label", "n/a"), {}),
    "'patient' are missing": (changed("patient", None), {}),
    "line 5, column 'a': 'high' is not a plain number": (changed("a", "high"), {}),
    "line 5.*thousands": (changed("b", "1,234.5"), {}),
    "single class": (TABLE.assign(label=1), {}),
    "'none' .*'vf' .*--positive": (NAMED, {}),
    "no value 'vt'": (NAMED, {"positive": "VT"}),
    "every positive row is in one group": (TABLE.assign(label=TABLE["patient"] == "pé1"), {}),
    "no column 'lable'. Did you mean 'label'": (TABLE, {"label": "lable"}),
    "cannot be a feature": (TABLE, {"features": ["a", "label"]}),
    "listed twice": (TABLE, {"features": ["a", "A"]}),
    "2 columns are named 'a'": (TABLE.rename(columns={"b": "a"}), {}),
    "size is 4": (TABLE, {"sizes": 4}),
    "127,805,525,001 combinations": (WIDE, {"sizes": [10]}),
    "splits is 0": (TABLE, {"splits": 0}),
    "test share": (TABLE, {"test_share": 30}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause_before_any_fit(tmp_path, monkeypatch, cause):
    table, options = REFUSED[cause]
    table.to_csv(tmp_path / "table.csv", index=False)
    monkeypatch.setattr(Sweep, "results", lambda *_: pytest.fail("a fit was started"))
    with pytest.raises(rhythmlab.InputError, match=cause):
        rhythmlab.sweep(tmp_path / "table.csv", **COLUMNS | options)


@pytest.mark.parametrize(("value", "cause"), [(None, "first in row 4"), ("x", "not hold numbers")])
def test_a_data_frame_is_checked_like_a_file(value, cause):
    with pytest.raises(rhythmlab.InputError, match=cause):
        rhythmlab.sweep(changed("a", value), **COLUMNS, features=["a"])
