"""Labels that lie within a recording's file, or beside it."""

from datetime import time

import numpy as np
import pytest
import wfdb

from labelled_cohort import cohort_of, spans, write_edf
from rhythmlab.errors import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::rhythmlab.errors.InputWarning")
VF = [(16, 32, "VF")]


@pytest.fixture
def ward(tmp_path):
    return tmp_path / "ward"


@pytest.mark.parametrize("settings", [{}, {"annotator": "edf"}])
@pytest.mark.parametrize(
    "notes",
    [
        [(16, 16, "VF")],
        [(16, None, "VF onset"), (32, None, "End of V-Fib")],
        [(16, None, "(vf"), (32, 0, "unlabelled")],
    ],
)
def test_edf_annotations_count_from_the_first_sample(ward, notes, settings):
    write_edf(ward / "p0.edf", annotations=notes, starttime=time(9, 0, 0, 750_000))
    assert spans(cohort_of(ward, **settings), "p0") == VF


def test_other_edf_annotations_end_no_rhythm_and_are_named(ward):
    notes = [(16, None, "VF"), (20, None, "Nurse called"), (24, 16, "Sleep"), (32, None, "N")]
    write_edf(ward / "p0.edf", annotations=notes)
    write_edf(ward / "p1.edf")
    write_edf(ward / "p2.edf", annotations=[(40, None, "VT")])
    with pytest.warns(InputWarning) as warned:
        database = cohort_of(ward, annotator="edf")
    said = " ".join(str(each.message) for each in warned)
    assert "'Nurse called' in p0" in said and "no rhythm is annotated in p1" in said
    assert "p2.edf: the VT of p2 at 40 s has no end" in said
    assert spans(database, "p0") == [*VF, (32, 48, "N")]


@pytest.mark.parametrize("settings", [{}, {"annotator": "csv"}])
def test_a_sheet_beside_each_recording(ward, settings):
    write_edf(ward / "p0.edf")
    (ward / "p0.csv").write_text("onset,duration,description\n16,16,VF\n")
    assert spans(cohort_of(ward, **settings), "p0") == VF


def test_a_folder_with_no_labels_at_all_is_refused(ward):
    write_edf(ward / "p0.edf", annotations=[(0, None, "Recording starts")])
    with pytest.raises(InputError, match=r"p0\.atr: no such annotation file.*`labels`"):
        cohort_of(ward)


def annotated(ward, ticks, symbols, notes, **more):
    write_edf(ward / "p0.edf")
    (ward / "README.txt").write_text("Recorded on the ward in 2024.\n")
    wfdb.wrann("p0", "atr", np.array(ticks), symbols, aux_note=notes, write_dir=str(ward), **more)
    database = cohort_of(ward)
    assert database.records == ["p0"]
    return spans(database, "p0")


def test_a_rhythm_on_a_comment_counts_even_at_the_first_sample(ward):
    notes = ["(vtach", "(VF", "(see chart)", "(n"]
    found = annotated(ward, [0, 16_000, 20_000, 32_000], ['"'] * 4, notes, fs=1000)
    assert found == [(0, 16, "VT"), *VF, (32, 48, "N")]


def test_notes_that_seem_to_count_seconds_or_start_nothing_are_named(ward):
    with pytest.warns(InputWarning, match=r"ward/p0: its note '\(VF' is at sample 16"):
        annotated(ward, [1, 16, 32], ["+"] * 3, ["(N", "(VF", "(N"])
    with pytest.warns(InputWarning, match="ward/p0: its note 'VF' starts no rhythm"):
        assert annotated(ward, [1600], ['"'], ["VF"]) == []
