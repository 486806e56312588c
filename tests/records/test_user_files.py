import io
import subprocess
import sys

import edfio
import numpy as np
import pytest
import scipy.io

import rhythmlab
from recording_forms import ecg, ishne
from rhythmlab.errors import InputError
from rhythmlab.records import edf as edf_reader
from rhythmlab.records import matlab
from rhythmlab.records.user_files import open_leads, open_recording

ECG = ecg(250, 10)
MICROVOLTS = np.round(ECG * 1000)


@pytest.fixture(autouse=True)
def small_reads(monkeypatch):
    monkeypatch.setattr(edf_reader, "BYTES_PER_READ", 3000)
    monkeypatch.setattr(matlab, "_READ_BYTES", 1001)


def assert_reads(path, expected=ECG, warning=None, **options):
    stream = open_recording(path, **options)
    np.testing.assert_allclose(stream.read().millivolts, expected, atol=1e-4)
    assert stream.rate_hz == 250
    assert [warning in message for message in stream.warnings] == [True] * bool(warning)


@pytest.fixture
def edf(tmp_path):
    signals = [
        edfio.EdfSignal(np.arange(100.0), 10, label="Resp"),
        edfio.EdfSignal(MICROVOLTS, 250, label="EKG chest", physical_dimension="uV"),
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, None, "note")]).write(tmp_path / "r.edf")
    return tmp_path / "r.edf"


def patched(path, offset, field):
    content = path.read_bytes()
    path.write_bytes(content[:offset] + field + content[offset + len(field) :])
    return path


def test_edf_gives_the_ecg_at_its_own_rate_in_millivolts_under_any_name(edf):
    assert_reads(edf)
    assert_reads(patched(edf, 236, b"-1      "))
    assert_reads(patched(edf, 256 + 96 * 3 + 8, "µV".encode()))
    assert_reads(edf.rename(edf.with_suffix(".txt")))


@pytest.mark.parametrize(("start", "stop"), [(0, 1), (250, 500), (333, 2100), (2499, 9000)])
def test_a_part_of_an_edf_is_read_without_what_comes_before(edf, start, stop):
    stream = open_recording(edf)
    assert stream.chunks_from
    np.testing.assert_allclose(stream.read(start, stop).millivolts, ECG[start:stop], atol=1e-4)


def test_bdf_has_24_bits(tmp_path):
    if not hasattr(edfio, "Bdf"):
        pytest.skip("This edfio cannot write BDF.")
    lead = edfio.BdfSignal(ECG, 250, label="ECG", physical_dimension="mV", physical_range=(-99, 99))
    edfio.Bdf([lead], annotations=[]).write(tmp_path / "r.bdf")
    assert_reads(tmp_path / "r.bdf")


@pytest.mark.parametrize("claimed", [b"3 ", b"0 "])
def test_an_edf_that_holds_more_than_it_says_is_read_whole(edf, claimed):
    assert_reads(patched(edf, 236, claimed), warning="longer than its header says")


@pytest.mark.parametrize(("claimed", "warning"), [(b"10", "truncated"), (b"-1", "cut data record")])
def test_an_edf_is_read_up_to_a_cut_record(edf, claimed, warning):
    edf.write_bytes(edf.read_bytes()[:-100])
    assert_reads(patched(edf, 236, claimed), ECG[:2250], warning)


def test_empty_annotations_do_not_matter_in_a_continuous_edf(edf):
    edf.write_bytes(edf.read_bytes().replace(b"+0\x14\x14", b"\0\0\0\0"))
    assert_reads(edf)


def test_the_pauses_of_a_discontinuous_edf_are_gaps(edf):
    edf.write_bytes(edf.read_bytes().replace(b"+9\x14\x14\0", b"+12\x14\x14"))
    assert_reads(patched(edf, 192, b"EDF+D"), np.r_[ECG[:2250], [np.nan] * 750, ECG[2250:]])


@pytest.mark.parametrize(
    ("offset", "field", "cause"),
    [
        (236, b"99999999", "truncated"),
        (252, b"9999", "not a valid EDF header"),
        (244, b"0.000001", "outside the limits"),
        (244, b"0       ", "a data record lasts 0 s"),
        (256 + 216 * 3, b"99999999", "data record must hold"),
        (256 + 16, b"Fp1      ", r"no channel is named as an ECG.*1 \(Fp1\)"),
        (0, b"1", "does not start as an EDF"),
    ],
)
def test_an_edf_header_that_cannot_be_used_is_refused(edf, offset, field, cause):
    with pytest.raises(InputError, match=cause):
        open_recording(patched(edf, offset, field))


@pytest.mark.parametrize(
    ("stated", "warning"), [(2500, None), (5000, None), (1000, "longer"), (2600, "truncated")]
)
def test_ishne_gives_lead_ii_however_its_samples_are_counted(tmp_path, stated, warning):
    columns = np.c_[-MICROVOLTS, MICROVOLTS] * 4
    columns[7, 1] = -32768
    (tmp_path / "r.ecg").write_bytes(ishne(columns, [11, 6], stated, nanovolts=250))
    assert_reads(tmp_path / "r.ecg", np.where(np.arange(2500) == 7, np.nan, ECG), warning)
    assert [lead.lead for lead in open_leads(tmp_path / "r.ecg")] == ["II", "V1"]


@pytest.mark.parametrize(
    ("array", "channel"),
    [
        (ECG.astype(">f4"), None),
        (ECG[None, :, None], None),
        (np.c_[-ECG, ECG, 0 * ECG], 1),
        (np.asfortranarray(np.c_[-ECG, ECG]), "1"),
        (np.array([-ECG, 0 * ECG, ECG]), 2),
    ],
)
@pytest.mark.parametrize("form", ["npy", "4", "5", "compressed"])
def test_an_array_runs_along_its_longer_axis(tmp_path, array, channel, form):
    path = tmp_path / ("a.npy" if form == "npy" else "a.mat")
    if form == "npy":
        np.save(path, array)
    else:
        options = {"format": "4" if form == "4" else "5", "do_compression": form == "compressed"}
        scipy.io.savemat(path, {"note": "text", "x": array.squeeze()}, **options)
    assert_reads(path, channel=channel, rate_hz=250)
    with pytest.raises(InputError, match="--rate"):
        open_recording(path, channel)


@pytest.mark.parametrize("timing", [{"Fs": 250}, {"t": np.arange(2500) / 250}])
def test_a_matlab_file_may_name_its_ecg_and_give_its_rate(tmp_path, timing):
    variables = {"resp": -ECG, "ecg_uV": MICROVOLTS.astype(np.int16), "about": {"age": 3}}
    scipy.io.savemat(tmp_path / "a.mat", variables | timing, do_compression=True)
    assert_reads(tmp_path / "a.mat")


def test_a_cut_array_is_read_up_to_the_cut(tmp_path):
    np.save(tmp_path / "a.npy", ECG)
    (tmp_path / "a.npy").write_bytes((tmp_path / "a.npy").read_bytes()[:-803])
    assert_reads(tmp_path / "a.npy", ECG[:-101], "truncated", rate_hz=250)


def written(save, *arguments):
    save(buffer := io.BytesIO(), *arguments)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.acq", b"\0\0\x2d\0\0\0", "BIOPAC AcqKnowledge.*save it as text"),
        ("a.bin", b"ALIVE\0\0\0", r"\.atc file.*Export"),
        ("a.csv", b"\x89HDF\r\n\x1a\n", "HDF5.*Export"),
        ("a.mat", b"MATLAB 7.3 MAT-file", "HDF5.*-v7"),
        ("a", bytes(128) + b"DICM", "DICOM.*Export"),
        ("a.txt", '<?xml version="1.0"?>\n1\n2\n'.encode("utf-16"), "XML.*Export"),
        ("a.npz", written(np.savez, ECG), r"\.npz archive"),
        ("a.npy", written(np.save, np.array([{}])), "Python objects"),
        ("a.npy", written(np.save, np.zeros((3, 4, 5))), "not one recording"),
        ("a.mat", written(scipy.io.savemat, {"s": {"ecg": ECG}}), "outside any structure"),
        ("a.mat", written(scipy.io.savemat, {"ecg": ECG[:4], "t": [0, 1, 5, 6]}), "rise evenly"),
        ("a.mat", written(scipy.io.savemat, {"datastart": 1, "dataend": 9}), "LabChart"),
    ],
    ids=range(12),
)
def test_a_format_that_is_not_read_is_named_with_a_remedy(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        open_recording(tmp_path / name, rate_hz=250)


def test_the_public_reader_returns_millivolts_and_passes_on_warnings(edf):
    with pytest.warns(UserWarning, match="longer than its header"):
        recording = rhythmlab.read_recording(str(patched(edf, 236, b"3 ")), channel="ekg chest")
    assert (recording.rate_hz, recording.duration_s) == (250, 10)
    np.testing.assert_allclose(recording.millivolts, ECG, atol=1e-4)


def test_reading_a_record_loads_no_library_but_numpy():
    modules = "rhythmlab.records.annotations, rhythmlab.records.wfdb.signal, rhythmlab.records.edf"
    check = f"import sys, {modules}; print(*{{'wfdb', 'pandas', 'scipy'}} & set(sys.modules))"
    source = {"PYTHONPATH": str(rhythmlab.__path__[0]).removesuffix("rhythmlab")}
    assert subprocess.check_output([sys.executable, "-c", check], env=source).strip() == b""
