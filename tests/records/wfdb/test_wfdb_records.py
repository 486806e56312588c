import numpy as np
import pytest
import scipy.io
import wfdb

from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.records.stream import side_by_side
from rhythmlab.records.study_records import read_lead
from rhythmlab.records.user_files import open_leads, open_recording
from rhythmlab.records.wfdb import storage

COUNTS = np.round(100 * np.sin(np.arange(2500) / 9)).astype("<i2")
ECG = COUNTS / 200
LEAD = "r.dat 16 200/mV 16 0 0 0 0 II"


@pytest.fixture(autouse=True)
def small_reads(monkeypatch):
    monkeypatch.setattr(storage, "SAMPLES_PER_READ", 1499)


@pytest.fixture
def record(tmp_path):
    def write(*lines, name="r", data=COUNTS):
        (tmp_path / f"{name}.hea").write_text("\n".join(lines) + "\n", encoding="utf-8")
        if data is not None:
            data.tofile(tmp_path / f"{name}.dat")
        return tmp_path / name

    return write


def assert_reads(path, expected=ECG, warning=None, **options):
    stream = open_recording(path, **options)
    assert (stream.rate_hz, stream.length) == (250, len(expected))
    np.testing.assert_allclose(stream.read().millivolts, expected, atol=1e-9)
    np.testing.assert_allclose(stream.read(1001, 2222).millivolts, expected[1001:2222], atol=1e-9)
    assert [warning in message for message in stream.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    "header",
    [
        f"r 1 250 2500 10:00:00 2006\n{LEAD}",
        f"r 1 250 2500 13:05:00 25/4/89\n{LEAD}",
        f"r.mat 1 250 2500 05-May-2020 09:49:17\n{LEAD}",
        f"r 1 2.5e2 2500\n{LEAD}",
        f"r 1 250/1000(-20) 2500\n{LEAD}",
        f"r 1 250 0\n{LEAD}",
        f"r 1 250\n{LEAD}",
        f"# first\r\n\r\nr\t1\t250\t2500\r\n  # between\r\n{LEAD}\r\nstray text",
        "r 1 250 2500\nr.dat 16 2E2 12 0 0 0 0 II",
        "r 1 250 2500\nr.dat 16+0x1 0 12 0 0 0 0 II",
        "r 1 250 2500\nr.dat 16 0.2(0)/µV 16 7 0 0 0 II",
        "r 1 250 2500\nr.dat 16",
    ],
)
def test_headers_that_the_wfdb_library_reads_are_read(record, header):
    assert_reads(record(header))


def test_a_missing_rate_is_wfdbs_default_with_a_warning_unless_given(record):
    path = record("r 1", LEAD)
    assert_reads(path, warning="default of 250 Hz")
    assert open_recording(path, rate_hz=500).rate_hz == 500


@pytest.mark.parametrize("suffix", [".hea", ".dat", ".atr"])
def test_a_record_opens_by_any_of_its_files(record, suffix):
    path = record("r 1 250 2500", LEAD)
    path.with_suffix(".atr").write_bytes(b"\0\0")
    assert_reads(path.with_suffix(suffix))


@pytest.mark.parametrize(("version", "offset"), [("4", 24), ("5", 184)])
def test_a_matlab_signal_file_ends_with_its_first_variable(record, tmp_path, version, offset):
    scipy.io.savemat(tmp_path / "s.mat", {"val": COUNTS[None], "more": ECG}, format=version)
    record("r 1 250 2500", f"s.mat 16+{offset} 200/mV 16 0 0 0 0 II")
    assert_reads(tmp_path / "s.mat")


@pytest.mark.parametrize("form", [8, 16, 24, 32, 61, 80, 160, 212, 310, 311])
def test_any_bytes_decode_as_the_wfdb_package_decodes_them(record, form):
    data = np.random.default_rng(form).integers(0, 256, 12_000, dtype=np.uint8)
    data[3::4] &= 0x3F if form == 311 else 0xFF  # Its two unused bits must be zero.
    frames = {8: 4000, 80: 4000, 24: 1333, 32: 1000, 212: 2666, 310: 3000, 311: 3000}.get(
        form, 2000
    )
    signals = [f"r.dat {form} 50(3)/mV 12 0 9 0 0 {name}" for name in ("I", "II", "III")]
    path = record(f"r 3 250 {frames}", *signals, data=data)
    expected = wfdb.rdrecord(str(path)).p_signal
    for channel in range(3):
        np.testing.assert_array_equal(read_lead(path, channel).millivolts, expected[:, channel])


@pytest.mark.parametrize("form", ["508", "516", "524"])
def test_two_leads_of_a_flac_record_stream_side_by_side(tmp_path, form):
    digital = np.column_stack([COUNTS // 2, -COUNTS, COUNTS])
    about = {"fmt": [form] * 3, "adc_gain": [200] * 3, "baseline": [0] * 3, "d_signal": digital}
    wfdb.wrsamp("r", 250, ["mV"] * 3, ["PLETH", "V", "II"], write_dir=str(tmp_path), **about)
    leads = open_leads(tmp_path / "r")
    assert [lead.lead for lead in leads] == ["II", "V"]
    np.testing.assert_array_equal(np.vstack(list(side_by_side(leads))), np.c_[ECG, -ECG])
    assert len(open_leads(tmp_path / "r", "II")) == 1
    assert_reads(tmp_path / "r")


def test_skew_counts_samples_of_the_signal_not_frames(record):
    path = record("r 1 62.5 625", "r.dat 16x4:6 200 12 0 0 0 0 II")
    assert_reads(path, np.r_[ECG[6:], [np.nan] * 6])


def test_what_the_file_holds_is_read_whatever_the_header_says(record):
    assert_reads(record("r 1 250 800", LEAD), warning="longer than its header says")
    assert_reads(record("r 1 250 2600", LEAD), warning="truncated")
    assert_reads(record("r 1 250 2500", LEAD, data=np.r_[COUNTS, np.zeros(60, "<i2")]))


def test_a_study_is_warned_of_a_small_loss_and_refuses_a_large_one(record):
    with pytest.warns(InputWarning, match="truncated"):
        read_lead(record("r 1 250 2600", LEAD))
    with pytest.raises(InputError, match=r"r\.dat: truncated.*leave it out"):
        read_lead(record("r 1 250 5000", LEAD))


@pytest.mark.parametrize("first", ["m/3 1 250 6000", "m/3 1 250"])
def test_a_gap_between_segments_keeps_its_length_for_commands_and_studies(record, first):
    record("r 1 250 2500", LEAD)
    path = record(first, "r 2500", "~ 1000", "r 2500", name="m", data=None)
    expected = np.r_[ECG, [np.nan] * 1000, ECG]
    assert_reads(path, expected)
    np.testing.assert_array_equal(read_lead(path).millivolts, expected)


def test_segments_hold_leads_in_any_order_and_namesakes_stay_apart(record):
    ecg, pleth = "16 200/mV 16 0 0 0 0 ECG", "16 1/NU 16 0 0 0 0 PLETH"
    record("l 3 250 0", f"~ {ecg}", f"~ {ecg}", f"~ {pleth}", name="l", data=None)
    record("b 1 250 2500", f"b.dat {pleth}", name="b")
    signals = [f"r.dat {signal}" for signal in (pleth, ecg, ecg)]
    record("r 3 250 2500", *signals, data=np.column_stack([COUNTS * 0, -COUNTS, COUNTS]))
    path = record("m/3 3 250 5000", "l 0", "r 2500", "b 2500", name="m", data=None)
    assert_reads(path, np.r_[ECG, [np.nan] * 2500], channel="1")
    assert_reads(path, np.r_[-ECG, [np.nan] * 2500])


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("m 1 250 99999999999999\nr.dat 16", "truncated"),
        ("m 1 250 2500\nr.dat 16:99999999999", "skew"),
        ("m 1 250 2500\nr.dat 16x99999999999", "samples a frame"),
        ("m 1 250 2500\nr.dat 17", "one of WFDB's formats"),
        ("m 1 250 2500\nr.dat 516", "cannot be read"),
        ("m 1 250 2500\nother.dat 16", "no such file"),
        ("m 999999999 250 2500\nr.dat 16", "each of its"),
        ("m 1 250,5 2500\nr.dat 16", "not a valid WFDB header"),
        ("m 1 250 2500\nr.dat 16 0,2/uV", "no valid gain"),
        ("m 1 9000000 2500\nr.dat 16", "outside the limits"),
        ("m/1 1 250 2500\nm 2500", "segments of its own"),
        ("m/1 1 250 9999\nr 9999", "claims 9999"),
        ("m/2 1 250 2500\nr 2500\n~ 99999999999999", "45 days"),
        ("m/2 1 250 2500\nr 2500\n~ 900000000", "held in memory"),
    ],
)
def test_a_header_that_cannot_be_right_is_refused(record, header, cause):
    record("r 1 250 2500", LEAD)
    with pytest.raises(InputError, match=cause):
        open_recording(record(header, name="m", data=None)).read()


def annotate(path, samples, symbols, **options):
    wfdb.wrann(path.name, "atr", np.array(samples), symbols, write_dir=str(path.parent), **options)


def test_annotations_read_back_as_the_wfdb_package_wrote_them(record):
    path, rng = record("r 1 250 2500", LEAD), np.random.default_rng(0)
    samples = np.cumsum(rng.integers(1, 200_000, 200) // rng.choice([1, 300], 200) + 1)
    symbols = list(rng.choice(list('NLRaVFJASEj/Q~|sT*D"=pB^t+u?![]en@xf()r'), 200))
    subtypes, notes = rng.integers(-128, 128, 200), list(rng.choice(["", "(VT", "(AFIB"], 200))
    annotate(path, samples, symbols, subtype=subtypes, aux_note=notes, chan=samples % 3)
    read = read_annotations(path)
    assert (list(read.samples), list(read.symbols)) == (list(samples), symbols)
    assert (list(read.subtypes), list(read.notes)) == (list(subtypes), notes)


@pytest.mark.parametrize(
    ("first", "form", "resolution_hz", "tick"),
    [
        ("250 2500", "16", 1000, 4000),
        ("62.5 625", "16x4", None, 250),
        ("62.5 625", "16x4", 250, 1000),
    ],
)
def test_an_episode_is_labelled_at_its_own_time(record, first, form, resolution_hz, tick):
    path = record(f"r 1 {first}", f"r.dat {form} 200 12 0 0 0 0 II")
    annotate(path, [tick, 2 * tick], ["[", "]"], fs=resolution_hz)
    va = rhythms_of(read_annotations(path), 2500).va
    assert list(np.flatnonzero(np.diff(va)) + 1) == [4 * 250, 8 * 250]


def test_an_unknown_note_at_the_start_is_passed_over(record):
    path = record("r 1 250 2500", LEAD)
    annotate(path, [0, 100], ['"', "N"], aux_note=["## reviewed by AB", ""])
    assert read_annotations(path).symbols == ("N",)


def test_cut_annotations_are_refused(record):
    path = record("r 1 250 2500", LEAD)
    annotate(path, [100, 200], ["N", "N"])
    path.with_suffix(".atr").write_bytes(path.with_suffix(".atr").read_bytes()[:-2])
    with pytest.raises(InputError, match=r"r\.atr: truncated"):
        read_annotations(path)


def test_vf_that_only_the_header_tells_of_is_never_labelled_as_not_va(record):
    path = record("r 1 250 2500 12:00:00", LEAD, "#vfon: 00:00:06")
    annotate(path, [100], ["N"])
    assert not rhythms_of(read_annotations(path), 1500).va.any()
    with pytest.raises(InputError, match=r"r\.atr: .*#vfon"):
        rhythms_of(read_annotations(path), 2500)
    annotate(path, [1500], ["["])
    assert rhythms_of(read_annotations(path), 2500).va.sum() == 1000


def test_real_records_read_as_the_wfdb_package_reads_them(real_records, monkeypatch):
    monkeypatch.setattr(storage, "SAMPLES_PER_READ", 50_001)
    for path in (real_records("cudb")[1], real_records("svdb")[0]):
        expected, marks = wfdb.rdrecord(str(path)).p_signal[:, 0], wfdb.rdann(str(path), "atr")
        np.testing.assert_array_equal(open_recording(path).read().millivolts, expected)
        read = read_annotations(path)
        assert (list(read.samples), list(read.symbols)) == (list(marks.sample), marks.symbol)


@pytest.mark.parametrize("record", ["r1", "100"])
@pytest.mark.parametrize("folder", ["data/", "/home/ward/data/"])
@pytest.mark.parametrize("is_file_in_folder", [False, True])
def test_a_records_name_may_have_a_folder(tmp_path, record, folder, is_file_in_folder):
    np.arange(300, dtype="<i2").tofile(tmp_path / f"{record}.dat")
    file = f"{folder if is_file_in_folder else ''}{record}.dat"
    header = f"{folder}{record} 1 250 300\n{file} 16 100/mV 16 0 0 0 0 D3\n"
    (tmp_path / f"{record}.hea").write_text(header)
    np.testing.assert_allclose(read_lead(tmp_path / record).millivolts, np.arange(300) / 100)
