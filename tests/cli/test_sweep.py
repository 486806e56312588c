import numpy as np
import pandas as pd
import pytest

import rhythmlab


@pytest.fixture
def table(tmp_path):
    rng = np.random.default_rng(1)
    labels = rng.random(200) < 0.5
    columns = {"id": np.arange(200) % 10, "y": np.where(labels, "VF", "sinus")}
    columns |= {"=noise": rng.random(200), "good, mV": rng.random(200) + labels}
    pd.DataFrame(columns).to_csv(tmp_path / "table.csv", index=False)
    return tmp_path / "table.csv"


FLAGS = ("--label", "y", "--group", "id", "--positive", "VF", "--splits", 3)


def test_the_command_writes_what_the_function_returns(command, table, tmp_path):
    out = tmp_path / "new" / "scores.parquet"
    more = ("--features", '=noise,"good, mV"', "--sizes", "1", "--gamma", "1/d", "--C", 3)
    result = command("sweep", table, *FLAGS, *more, "--seed", 2, "--out", out)
    expected = rhythmlab.sweep(
        table, label="y", group="id", positive="VF", splits=3, sizes=1, gamma="1/d", C=3, seed=2
    )
    pd.testing.assert_frame_equal(pd.read_parquet(out), expected, check_dtype=False)
    assert result.out.splitlines()[1].startswith("good, mV 100.00")
    assert "2/2" in result.err


def test_a_name_in_the_csv_scores_is_no_formula(command, table, tmp_path):
    result = command("sweep", table, *FLAGS, "-q", "--out", tmp_path / "scores.csv")
    assert (result.code, result.out, result.err) == (0, "", "")
    assert pd.read_csv(tmp_path / "scores.csv")["features"][0] == "'=noise"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--out", "scores.xlsx"], ".parquet or .csv"),
        (["--out", "table.csv"], "would replace the table"),
        (["--out", "table.csv/scores.csv"], "cannot write there"),
        (["--out", "s.csv", "--sizes", "two"], "whole numbers"),
        (["--out", "s.csv", "--gamma", "wide"], "gamma is 'wide'"),
    ],
)
def test_a_bad_flag_is_a_message_and_writes_nothing(command, table, monkeypatch, flags, cause):
    monkeypatch.chdir(table.parent)
    result = command("sweep", table, *FLAGS, *flags)
    assert result.code == 1
    assert cause in result.err
    assert list(table.parent.iterdir()) == [table]


def test_a_missing_table_is_a_message(command, tmp_path):
    result = command("sweep", tmp_path / "absent.csv", *FLAGS, "--out", tmp_path / "s.csv")
    assert result.code == 1
    assert result.err == f"Error: {tmp_path / 'absent.csv'}: No such file or directory.\n"
