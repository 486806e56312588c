import pytest

from rhythmlab.errors import InputError
from rhythmlab.records.database import Database
from rhythmlab.studies.liu2013.protocols import between_patients, within_patients

LEADS = ("MLII", "V1")


@pytest.fixture(scope="module")
def mitdb(real_records):
    paths = real_records("mitdb")
    files, patients = {path.name: {} for path in paths}, {"one": ["201", "202"]}
    return Database(paths[0].parent, "mitdb", files, False, "", None, "atr", {}, patients)


def test_de_chazals_split_keeps_those_with_both_leads_and_no_person_on_both_sides(mitdb):
    protocol = between_patients(mitdb, LEADS)
    assert list(protocol.left_out) == ["100", "103", "114", "117", "123", "124", "201"]
    assert "V5 and MLII" in protocol.left_out["114"]
    assert [part.test_stop_s for part in protocol.parts].count(None) == 18
    assert len(protocol.parts) == 37


@pytest.mark.parametrize(
    ("train", "test", "message"),
    [
        (["101"], ["100"], "has the leads MLII and V5, not MLII and V1.*test_records"),
        (["201"], ["202"], "same person as the test record 202.*train_records"),
        (["101"], ["101"], "same person"),
        (["999"], ["101"], "train_records: mitdb has no record '999'"),
    ],
)
def test_a_users_own_split_is_never_trimmed_in_silence(mitdb, train, test, message):
    with pytest.raises(InputError, match=message):
        between_patients(mitdb, LEADS, train, test)


def test_leads_that_no_test_record_has_are_refused(mitdb):
    with pytest.raises(InputError, match="100 has the leads MLII and V5"):
        between_patients(mitdb, ("MLII", "V6"))


def test_a_stretch_of_an_unknown_record_is_refused(mitdb):
    with pytest.raises(InputError, match="start_s: mitdb has no record '7'"):
        within_patients(mitdb, LEADS, {"7": 0})
