import pytest

from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.records.simulation.database import write_database
from rhythmlab.records.study_records import read_lead


@pytest.fixture(scope="session")
def simulated_records(tmp_path_factory):
    """Five leads at 250 Hz with their rhythms. Each starts in sinus rhythm and is a third VA."""
    folder = tmp_path_factory.mktemp("simulated")
    write_database(folder, "cudb", 5, 160, 3)
    records = []
    for header in sorted(folder.glob("*.hea")):
        lead = read_lead(header.with_suffix(""))
        annotations = read_annotations(header.with_suffix(""))
        records.append((lead, rhythms_of(annotations, len(lead.millivolts))))
    return records


@pytest.fixture(scope="session")
def ecg(simulated_records):
    samples = simulated_records[0][0].millivolts
    samples.flags.writeable = False
    return samples


@pytest.fixture(scope="session")
def cudb(real_data):
    """Read a record of CUDB as its samples at 250 Hz and its mask of VA."""

    def read(name):
        path = real_data / "physionet/cudb/1.0.0" / name
        samples = read_lead(path).millivolts
        return samples, rhythms_of(read_annotations(path), len(samples)).va

    return read
