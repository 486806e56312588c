import numpy as np
import pytest
from pydantic import ValidationError

from rhythmlab.dsp.task_labels import LabelRule, task_windows
from rhythmlab.records.annotations import Annotations
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.records.roles import Roles
from rhythmlab.schema.task import Task

LETTERS = {"positive": "p", "negative": "n", "excluded": "-"}


def table_of(marks, roles, hop_s=None, labeller=None, length=40, **rule):
    """Label windows of 10 samples. A mark is a sample and a symbol, or a sample and a note."""
    rows = [(at, "+", 0, x) if x.startswith("(") else (at, x, -1, "") for at, x in marks]
    samples, *rest = zip(*rows, strict=True)
    rhythms = rhythms_of(Annotations(np.array(samples), *rest), length, roles.counted_as_va)
    recording = Recording(np.zeros(length), 10.0)
    return task_windows(recording, rhythms, LabelRule(roles, **rule), 1.0, hop_s, labeller)


def roles_of(*arguments, **more):
    return "".join(table_of(*arguments, **more)["role"].map(LETTERS))


def test_bracketed_time_is_vf_unless_a_note_names_another_ventricular_rhythm():
    marks = [(0, "(AFIB"), (10, "["), (20, "(VFL"), (30, "]"), (30, "(AFIB")]
    assert roles_of(marks, Roles(["vf"])) == "npnn"
    assert roles_of(marks, Roles(["VFL"])) == "nnpn"
    assert roles_of(marks, Roles(["af"])) == "pnnp"
    assert roles_of(marks, Roles(counted_as_va={"AFIB": 1, "VF": 0, "VFL": 0})) == "pnnp"


@pytest.mark.parametrize("note", ["(vf", "(V-Fib", "(VFIB", "( Ventricular  fibrillation"])
def test_usual_spellings_name_one_rhythm(note):
    marks = [(0, "(nsr"), (10, note), (20, "(VTACH"), (30, "(VF?")]
    assert roles_of(marks, Roles()) == "nppn"
    assert roles_of(marks, Roles(["v fib"], ["Sinus"])) == "np--"


def test_a_databases_ruling_on_va_does_not_reach_another_question():
    marks = [(0, "(TdP"), (20, "(AFIB")]
    assert roles_of(marks, Roles(counted_as_va={"tdp": 1})) == "ppnn"
    assert roles_of(marks, Roles(["AFIB"], counted_as_va={"tdp": 1})) == "nnpp"


def test_noise_leaves_a_window_out_only_past_the_limit():
    marks = [(0, "(VF"), (17, "~")]
    assert roles_of(marks, Roles()) == "pppp"
    assert roles_of(marks, Roles(), max_noise_share=0.3) == "pp--"
    assert roles_of(marks, Roles(), max_noise_share=0.2) == "p---"


@pytest.mark.parametrize("seed", range(5))
def test_roles_equal_a_count_of_samples(seed):
    rng = np.random.default_rng(seed)
    names = np.repeat(rng.choice(["VF", "VT", "N"], 200), rng.integers(1, 9, 200)).tolist()
    marks = [(at, f"({name}") for at, name in enumerate(names)]
    table = table_of(marks, Roles(["VF"], ["VT"]), 0.3, length=len(names))
    starts = range(0, len(names) - 9, 3)
    assert table["start_s"].tolist() == [start / 10 for start in starts]
    for start, row in zip(starts, table.itertuples(), strict=True):
        vf, vt, other = map(names[start : start + 10].count, ("VF", "VT", "N"))
        role = "positive" if vf >= 5 else "negative" if vt >= 5 or not other else "excluded"
        assert (row.role, row.va_share) == (role, vf / 10)
        assert row.counted_as == {"positive": "VF", "negative": "VT", "excluded": "N"}[role]


def test_a_labeller_decides_among_the_windows_that_the_names_keep():
    def labeller(rhythms):
        assert rhythms.longest.tolist() == ["N", "VF", "VF", "NOISE"]
        assert rhythms.share("v-fib", "VT").tolist() == [0, 0.8, 1, 0]
        np.testing.assert_equal(rhythms.labels, [0, 1, 1, np.nan])
        return np.array([1, np.nan, 0, 1])

    marks = [(0, "(NSR"), (12, "["), (30, "]"), (30, "(NOISE")]
    assert roles_of(marks, Roles(exclude=["noise"]), labeller=labeller) == "p-n-"


def test_a_task_is_called_va_only_while_it_asks_for_va():
    stated = Task().plain()
    assert Task(positive="vt,v-fib,VFL", name="VA").is_default
    for changes, name in [
        ({"positive": ["af"]}, "AFIB"),
        ({"negative": ["VT"]}, "VF or VFL"),
        ({"labeller": "shockable"}, "shockable"),
        ({"max_noise_share": 0}, "ventricular arrhythmia"),
    ]:
        for task in (Task(**changes), Task.model_validate(stated | changes)):
            assert (task.name, task.is_default) == (name, False)


def test_a_rhythm_cannot_have_two_roles():
    with pytest.raises(ValidationError, match="VF is under both positive and exclude"):
        Task(positive=["vf"], exclude=["VFIB"])
