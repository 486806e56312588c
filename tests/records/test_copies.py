import numpy as np
import pandas as pd
import pytest

from labelled_cohort import write_edf
from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records.copies.finding import Marked, find_copies
from rhythmlab.records.copies.landmarks import landmarks_of
from rhythmlab.records.copies.patients import open_together, refuse_copies_between, write_landmarks
from rhythmlab.records.database import Database
from rhythmlab.records.simulation.database import write_database
from rhythmlab.records.study_records import read_lead
from rhythmlab.studies.li2014.protocols import study_splits


def copies_among(paths, annotator=None):
    return find_copies([Marked(p, str(i), landmarks_of(p, annotator)) for i, p in enumerate(paths)])


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    write_database(folder, "vfdb", 4, 300, 0)
    return sorted(path.with_suffix("") for path in folder.glob("*.hea"))


@pytest.mark.parametrize(
    "change",
    [
        lambda mv: mv,
        lambda mv: 3 - 1000 * mv,
        lambda mv: mv[:1500],
        lambda mv: mv[50_123:57_623],
        lambda mv: np.round(mv / 0.012) * 0.012,
        lambda mv: np.append(np.zeros(750), mv),
    ],
    ids=["same", "gain, offset and sign", "first 6 s", "late 30 s", "coarser", "padded"],
)
@pytest.mark.parametrize("suffix", [".edf", ".csv"])
def test_a_copy_of_one_lead_in_another_format_is_found(originals, tmp_path, change, suffix):
    samples, path = change(np.nan_to_num(read_lead(originals[2], 1).millivolts)), tmp_path / "copy"
    if suffix == ".edf":
        write_edf(path.with_suffix(suffix), millivolts=samples, rate_hz=250)
    else:
        table = np.column_stack([np.arange(len(samples)) / 250, samples])
        np.savetxt(path.with_suffix(suffix), table, "%.4f", ",", header="time,ECG", comments="")
    assert copies_among([*originals, path.with_suffix(suffix)]) == [(2, 4)]


def test_people_who_are_alike_or_share_a_calibration_are_no_copies(originals, tmp_path):
    rng, lead = np.random.default_rng(0), np.nan_to_num(read_lead(originals[0]).millivolts)[:15_000]
    pulses = np.tile(np.repeat([0.0, 1.0], 125), 40)
    leads = [lead + rng.normal(0, 0.002, len(lead)) for _ in range(2)]
    leads += [np.append(pulses, rng.normal(size=2500)) for _ in range(2)]
    leads += [np.append(np.zeros(14_999), 1.0)] * 2
    paths = [tmp_path / f"{index}.edf" for index in range(len(leads))]
    for path, samples in zip(paths, leads, strict=True):
        write_edf(path, millivolts=samples, rate_hz=250)
    assert copies_among(paths) == []


def test_records_of_beats_alone_are_compared_by_their_intervals(tmp_path):
    write_database(tmp_path, "mitdb", 2, 60, 0)
    assert copies_among([tmp_path / f"sim0{n}" for n in (1, 2, 1)], "atr") == [(0, 2)]


def test_no_two_records_of_the_real_databases_are_copies(real_records):
    paths = [path for name in ("vfdb", "cudb") for path in real_records(name)]
    assert copies_among([*paths, paths[3]]) == [(3, len(paths))]


@pytest.fixture
def databases(originals, tmp_path):
    """Three databases. The second record of b is the first of a."""
    for name, places in {"a": [0, 1], "b": [2, 0], "c": [3]}.items():
        records = {f"r{index}": originals[place] for index, place in enumerate(places)}
        for record, original in records.items():
            samples = np.nan_to_num(read_lead(original).millivolts)
            write_edf(tmp_path / name / record, millivolts=samples, rate_hz=250)
        folder, files = tmp_path / name, {record: {} for record in records}
        write_landmarks(
            folder, {record: landmarks_of(folder / record).tobytes() for record in files}
        )
        Database(folder, name, files, True, "", None, None, {}, {}).write_manifest()
    with pytest.warns(InputWarning, match="a/r0 and b/r1"):
        return open_together(tmp_path / name for name in "abc")


def test_a_copy_is_refused_only_between_sides(databases):
    a, b, c = databases
    refuse_copies_between([[a, b], [c]], "no matter")
    with pytest.raises(InputError, match="a/r0 and b/r1 are the same recording, but so"):
        refuse_copies_between([[a], [c, b]], "so")


def test_li2014_keeps_a_copy_together_though_it_halves_each_database(databases):
    rows = [(each.name, name, each.patient(name)) for each in databases for name in each.records]
    splits = study_splits(pd.DataFrame(rows, columns=["database", "record", "patient"]), 2, 3, 0)
    roles = splits.pivot(index=["protocol", "split"], columns=["database", "record"], values="role")
    assert roles["a", "r0"].tolist() == roles["b", "r1"].tolist()
