from datetime import time, timedelta

import numpy as np
import openpyxl
import pytest

from labelled_cohort import cohort_of, spans, write_edf
from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records.labels.episodes import Episode, changes_of

pytestmark = pytest.mark.filterwarnings("error::rhythmlab.errors.InputWarning")
HEADER = "record,start_s,end_s,rhythm\n"


@pytest.fixture
def ward(tmp_path):
    write_edf(tmp_path / "ward" / "007.edf", 100)
    return tmp_path / "ward"


def labelled(ward, text, encoding="utf-8", **settings):
    (ward / "episodes.csv").write_bytes(text.encode(encoding))
    return cohort_of(ward, labels="episodes.csv", **settings)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEADER + "007,16.5,92,VF", "utf-8"),
        ("sep=;\r\nRecord;Start (s);End (s);Rhythm\r\n7;16,5;92;v.f.\r\n;;;\r\n", "utf-8-sig"),
        (
            "Station 4, Größe\n\nFile\tOnset\tDuration\tLabel\n007.EDF\t0:00:16.5\t75.5\t(vf\n",
            "utf-16",
        ),
        (
            "rhythm,end time,start time,file name,note\nVF,01:32.0,00:16.5,C:\\x\\007.edf,é",
            "cp1252",
        ),
        (HEADER + "7.0,12:00:16.5 AM,12:01:32 AM,Ventricular Fibrillation", "utf-8"),
        (HEADER + "007,0 days 00:00:16.500000,1899-12-31 00:01:32,VF", "utf-8"),
        ("record,start_ms,end [min],rhythm\n007,16500,92 s,VF", "utf-8"),
        (HEADER + "007,16.5,1:32,VF", "utf-8"),
        (HEADER + '"007", "16,5", "50", "VF"\n007,40,92,vf', "utf-8"),
        ("record,time,rhythm\n007,16.5,VF\n007,92,unlabelled", "utf-8"),
    ],
)
def test_one_episode_as_spreadsheets_save_it(ward, text, encoding):
    assert spans(labelled(ward, text, encoding), "007") == [(16.5, 92, "VF")]


def test_a_workbook_gives_episodes_and_patients_from_their_own_sheets(ward):
    write_edf(ward / "p1.edf")
    book = openpyxl.Workbook()
    book.active.append(["Notes on the ward"])
    episodes, people = book.create_sheet("Episodes"), book.create_sheet("People")
    episodes.append(["Record", "Start", "End", "Rhythm"])
    episodes.append([7, time(0, 0, 16, 500_000), timedelta(seconds=92), "VF"])
    episodes.append(["P1", 1.125, "end", "Vtach"])
    for row in (["Record", "Patient"], [7, "ann"], ["p1", "Ann"]):
        people.append(row)
    book.save(ward / "ward.xlsx")
    database = cohort_of(ward, labels="ward.xlsx", patients="ward.xlsx")
    assert [spans(database, name) for name in database.records] == [
        [(16.5, 92, "VF")],
        [(1.12, 48, "VT")],
    ]
    assert database.patient("007") == database.patient("p1") == "ward/ann"


def test_one_label_for_each_file_and_a_file_without_one_is_left_out(ward):
    write_edf(ward / "p1.edf")
    write_edf(ward / "p2.edf")
    with pytest.warns(InputWarning, match="no label for p2"):
        database = labelled(ward, "record,rhythm,patient\n007,AF,a\np1,sinus,a\np2,,b")
    assert [spans(database, name) for name in database.records] == [
        [(0, 100, "AF")],
        [(0, 48, "N")],
    ]
    assert database.patients == {"a": ["007", "p1"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "007,1,2,VF\n008,1,2,VF", r"row 3: the database has no record '008'.*'007'"),
        (HEADER + "007,14:03:10,14:03:20,VF", r"row 2: the VF of 007 starts at 50,590 s, outside"),
        (HEADER + "007,-4,2,VF", "starts at -4 s, outside"),
        (HEADER + "007,20,10,VF", "not after its start"),
        (HEADER + "007,20,,VF", "row 2: it has no end"),
        (HEADER + "007,20,30,", "its rhythm is empty"),
        (HEADER + "007,20,30,#REF!", "its rhythm is #REF!"),
        (HEADER + ",20,30,VF", "names no record"),
        (HEADER + "007,soon,30,VF", "'soon' is not a time"),
        (HEADER + "007,16,5,32,5,VF", "more cells than there are headings"),
        (HEADER + '007,1,"1,500",VF', "decimals or thousands"),
        (HEADER + "007,0:00,0:01,VF", "h:mm or m:ss"),
        (HEADER + "007,2024-03-01 00:00:16,30,VF", "has the date"),
        (HEADER + "007,0.000185185,0.00037037,VF", "fractions of a day"),
        (HEADER + "007,10,30,VF\n007,20,40,VT", "VT of 007 at 20 s overlaps its VF"),
        (HEADER + "007,10,30,VF\n007,10,30,N", "overlaps"),
        (HEADER + '007,1,2,"VF\n007,3,4,N\n007,5,6,N\n', "never closed"),
        (HEADER, "no row under its headings"),
        ("record,start_sample,end_sample,rhythm\n007,10,30,VF", "cannot be read as sample"),
        ("record,VF starts at,rhythm\n007,10,VF", "no column start_s"),
        ("record,rhythm\n007,VF\n007,N", "labelled both VF and N"),
        ("record,start,end\n007,10,30", "headings record and rhythm"),
    ],
)
def test_a_bad_sheet_is_refused_with_its_row_and_the_cause(ward, text, message):
    with pytest.raises(InputError, match=f"episodes.csv.*{message}"):
        labelled(ward, text)


def test_what_is_cut_or_laid_over_or_absent_is_named(ward):
    write_edf(ward / "p1.edf")
    with pytest.warns(InputWarning) as warned:
        database = labelled(ward, HEADER + "007,10,300,VT\n007,20,30,VF\n007,,,N")
    said = " ".join(str(each.message) for each in warned)
    assert "no row for p1" in said and "VT of 007 ends at 300 s" in said and "overlaps" in said
    assert spans(database, "007") == [(0, 10, "N"), (10, 20, "VT"), (20, 30, "VF"), (30, 100, "VT")]
    assert spans(database, "p1") == []


@pytest.mark.parametrize(
    ("header", "message"),
    [("start,Ende", "If Ende holds the ends"), ("t0,t1", "If t0 and t1 are times")],
)
def test_times_under_a_heading_that_is_not_known_are_named(ward, header, message):
    with pytest.warns(InputWarning, match=message):
        labelled(ward, f"record,{header},rhythm\n007,10,30,AF")


def test_a_selection_of_records_may_leave_rows_unused(ward):
    write_edf(ward / "p1.edf")
    database = labelled(ward, HEADER + "007,1,2,VF\np1,3,4,VT", records=["p1"])
    assert (database.records, spans(database, "p1")) == (["p1"], [(3, 4, "VT")])


def test_a_name_that_fits_two_records_is_refused(tmp_path):
    for site in "ab":
        write_edf(tmp_path / "ward" / site / "p1.edf")
    with pytest.raises(InputError, match="may be a/p1 or b/p1"):
        labelled(tmp_path / "ward", "record,rhythm\np1,VF")
    database = labelled(tmp_path / "ward", "record,rhythm\nA\\p1.edf,VF\n/data/b/p1,N")
    assert [spans(database, name)[0][2] for name in database.records] == ["VF", "N"]


def test_a_table_of_patients_names_whom_it_misses_and_refuses_a_contradiction(ward):
    write_edf(ward / "p1.edf")
    people = ward / "people.csv"
    people.write_text("Patient ID;File\nA;007.edf\n")
    with pytest.warns(InputWarning, match="no patient for p1"):
        assert cohort_of(ward, annotator=None, patients=people).patients == {"A": ["007"]}
    people.write_text("record,patient\n007,A\n7,B\n")
    with pytest.raises(InputError, match="row 3: 007 is given to both A and B"):
        cohort_of(ward, annotator=None, patients=people)


@pytest.mark.parametrize("seed", range(5))
def test_each_moment_has_the_rhythm_of_the_shortest_episode_over_it(seed):
    rng = np.random.default_rng(seed)
    starts, lengths = rng.integers(0, 90, 12).tolist(), (rng.permutation(30)[:12] + 1).tolist()
    episodes = [Episode(at, at + n, f"r{n}", "") for at, n in zip(starts, lengths, strict=True)]
    changes = changes_of(episodes)
    for moment in np.arange(130) + 0.5:
        over = [
            each.end_s - each.start_s for each in episodes if each.start_s < moment < each.end_s
        ]
        found = [rhythm for at, rhythm in changes if at < moment][-1]
        assert found == (f"r{min(over)}" if over else "unlabelled")
