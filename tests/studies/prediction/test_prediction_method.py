import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from made_up_series import VT_S, sinus, write_cohort
from rhythmlab.config.loading import load_settings
from rhythmlab.errors import InputError
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.records.database import Database
from rhythmlab.records.local_folder import link_folder
from rhythmlab.studies.prediction import protocol
from rhythmlab.studies.prediction.candidates import BUILT_IN, fixed_models
from rhythmlab.studies.prediction.measures import measures_of
from rhythmlab.studies.prediction.onset import onset_index
from rhythmlab.studies.prediction.own_controls import differences_from_own, with_several_controls
from rhythmlab.studies.prediction.plan import checked_extras
from rhythmlab.studies.prediction.series import cohort_of, copies_in, read_series
from rhythmlab.studies.prediction.settings import Prediction
from rhythmlab.studies.prediction.windows import features_table, window_of

NAMING = Prediction().plain("episodes", "controls", "person")
SVM = SvmSettings(gamma=0.02)


def read(folder, linked, needed_s):
    files = link_folder(folder, linked, ["qrs"], None, signal=False)
    database = Database(linked, "db", files, False, "", None, "qrs", {}, {})
    series = read_series(database)
    return cohort_of(database, series, NAMING, needed_s), series


@pytest.mark.parametrize(
    ("mean_s", "ending"),
    [
        (0.8, [VT_S] * 20),
        (0.8, [VT_S] * 400),
        (0.5, [0.38] * 16),
        (0.9, [0.37] * 60 + [0.2] * 18),
        (0.8, [0.2, 0.18, 0.45, 0.2, 0.22, 0.6] * 4 + [0.2] * 10),
        (0.8, [VT_S] * 6 + [0.9, 0.8] + [VT_S] * 16),
    ],
    ids=["short", "long", "slow", "VT into VF", "undersensed VF", "after a burst"],
)
def test_the_onset_is_the_first_beat_of_the_arrhythmia(mean_s, ending):
    assert onset_index(np.r_[sinus(np.random.default_rng(0), 600, mean_s), ending]) == 600


def test_a_sinus_tachycardia_is_not_the_arrhythmia_and_sinus_rhythm_has_no_onset():
    rest = sinus(np.random.default_rng(0), 600, 0.9)
    assert onset_index(np.r_[rest, np.linspace(0.9, 0.47, 200), [VT_S] * 20]) == 800
    assert onset_index(rest) is None


def test_nothing_outside_a_window_reaches_its_features():
    rng = np.random.default_rng(1)
    middle = sinus(rng, 400)
    alone = window_of(middle, middle.sum() - 10, 240)
    assert 238 < alone.sum() <= 240 + 1e-6
    for before in (0, 7, 500):
        start = sinus(rng, 600, 0.5)[:before]
        whole = np.r_[start, middle, [VT_S] * (20 + before // 5)]
        onset_s = whole[: onset_index(whole)].sum()
        assert np.array_equal(window_of(whole, onset_s - 10, 240), alone)


def test_length_and_end_give_no_class_away_unless_the_arrhythmia_is_left_in(tmp_path):
    write_cohort(tmp_path / "db", people=40, faster_s=0)
    cohort, series = read(tmp_path / "db", tmp_path / "linked", 160)
    cohort = cohort[cohort["left_out"] == ""]
    assert roc_auc_score(cohort["label"], cohort["intervals"]) == 1
    splits = protocol.splits_table(cohort, 5, 1, 3, seed=0)

    def auc(ends_s):
        table = features_table(cohort, series, ends_s, 150)
        found = pd.concat(
            [
                protocol.fixed_decisions(table, splits, fixed_models([]), SVM),
                protocol.own_decisions(table, splits, BUILT_IN, SVM),
            ]
        )
        return found.groupby("model").apply(lambda own: roc_auc_score(own["label"], own["score"]))

    # With 80 series of each class, chance has a standard error of 0.046.
    assert auc(cohort["onset_s"] - 10).max() < 0.5 + 3 * 0.046
    assert auc(cohort["duration_s"])["all"] > 0.99


def test_a_splits_choice_does_not_depend_on_its_test_people():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(120, 6)), columns=list("abcdef"))
    table = table.assign(database="db", record=np.arange(120), patient=np.arange(120) // 4)
    table["label"] = np.arange(120) % 2
    splits = protocol.splits_table(table, 3, 1, 2, seed=0)
    tested = splits.query("protocol == 'records' and split == 0 and role == 'test'")["record"]
    _, picks, _ = protocol.swept(table, splits, {"all": "abcdef"}, [1], SVM)
    planted = next(name for name in "abcdef" if name != picks["features"][0])
    table.loc[tested, planted] = 3.0 * table["label"] - 1.5
    _, again, _ = protocol.swept(table, splits, {"all": "abcdef"}, [1], SVM)
    assert again["features"][0] == picks["features"][0]
    assert again["inner_AUC"][0] == pytest.approx(picks["inner_AUC"][0], abs=0.2)
    assert (again["inner_AUC"][1:] > picks["inner_AUC"][1:]).all()


def test_features_equal_their_definitions():
    intervals_s = np.r_[np.full(120, 1.0), np.full(150, 0.8)]
    intervals_s[[20, 21]] = 0.6, 1.4
    intervals_s[[250, 251, 252]] = 0.5, 0.4, 1.5
    found = measures_of(intervals_s)
    nn_s = np.delete(intervals_s, [20, 21, 250, 251, 252])
    assert found["Rate"] == pytest.approx(60 * 270 / 240)
    assert found["AVNN"] == pytest.approx(nn_s.mean())
    assert found["SDNN"] == pytest.approx(np.log(nn_s.std(ddof=1) + 0.001))
    counts = np.expm1([found[name] for name in ("Early", "RecentEarly", "Couplets")])
    assert counts == pytest.approx([3, 2, 1])
    assert found["Shortest"] == pytest.approx(np.log(0.5))
    assert found["Prematurity"] == pytest.approx(0.5)
    assert found["RecentRate"] == pytest.approx(75)
    assert found["RateTrend"] == pytest.approx(np.log(1 / 0.8))


@pytest.mark.parametrize("beats", [[1.0], [0.5, 1.1], [0.8, 0.5, 1.1]])
def test_pacing_and_unbroken_ectopy_have_finite_features(beats):
    found = measures_of(np.tile(beats, 240 // len(beats)))
    assert set(found) == set(BUILT_IN) and np.isfinite(list(found.values())).all()


def test_a_series_is_never_its_own_reference_and_each_class_has_as_many():
    table = pd.DataFrame(
        {"patient": list("aaaaabb"), "label": [0, 0, 0, 1, 1, 0, 1], "x": [1.0, 2, 6, 10, 20, 0, 0]}
    )
    several = with_several_controls(table)
    assert set(several["patient"]) == {"a"}
    assert differences_from_own(several, ["x"])["x"].tolist() == [-3, -1.5, 4.5, 6, 16.5]


def test_the_sources_patients_join_people_and_never_part_them(tmp_path):
    rng = np.random.default_rng(0)
    series = {record: sinus(rng, 200) for record in ("a_mr1", "a_mr2", "b_mr1", "c_mr1")}
    patients = {"a_mr1": ["a_mr1"], "x": ["a_mr2", "c_mr1"]}
    database = Database(tmp_path, "db", {}, False, "", None, "qrs", {}, patients)
    people = cohort_of(database, series, NAMING, 100)["patient"]
    assert people.tolist() == ["db/a", "db/a", "db/b", "db/a"]


def test_two_paced_series_are_no_copies():
    paced = np.full(400, 1.0)
    assert copies_in({"a": paced, "b": np.r_[0.7, paced], "c": paced}) == {"c": "a"}


def test_mvtdb_has_125_distinct_controls_and_an_onset_in_every_episode(real_data, tmp_path):
    cohort, _ = read(real_data / "physionet/mvtdb/1.0", tmp_path, 360)
    used = cohort[cohort["left_out"] == ""]
    assert used["label"].value_counts().to_dict() == {1: 135, 0: 125}
    assert (cohort["named_patient"].nunique(), used["patient"].nunique()) == (78, 77)
    assert 4 < (used["duration_s"] - used["onset_s"])[used["label"] == 1].median() < 9


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"database": "mvtd"}, "Did you mean 'mvtdb'"),
        ({"extra_features": ["Mine"]}, "neither built in nor in a file"),
        ({"extra_features": ["SDNN"]}, "is built in"),
        ({"episodes": "("}, "no regular expression"),
    ],
)
def test_settings_that_cannot_run_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        checked_extras(load_settings({"prediction": given}))
