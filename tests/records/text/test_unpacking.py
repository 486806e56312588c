import gzip
import io
import tarfile
from datetime import timedelta

import numpy as np
import pytest

import recording_forms as forms
from rhythmlab.errors import InputError
from rhythmlab.records.text import blocks, unpacking
from rhythmlab.records.user_files import open_recording, read_intervals, read_recording
from workbooks import write_workbook

ECG = forms.ecg(250)
CSV = "time,ECG\n" + forms.lines("{t:.3f},{x}", 250)
INTERVALS = [812, 790, 845, 803, 777, 830] * 10


@pytest.mark.parametrize("text", [CSV, forms.labchart(), forms.movesense_json(), forms.shimmer()])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_gzipped_text_reads_as_the_plain_text(tmp_path, text, encoding):
    content = text.encode(encoding)
    (tmp_path / "plain").write_bytes(content)
    (tmp_path / "packed").write_bytes(gzip.compress(content[:999]) + gzip.compress(content[999:]))
    plain, packed = (read_recording(tmp_path / name) for name in ("plain", "packed"))
    assert (packed.lead, packed.rate_hz) == (plain.lead, plain.rate_hz)
    np.testing.assert_array_equal(packed.millivolts, plain.millivolts)


def test_the_length_of_a_long_gzipped_file_is_estimated_from_its_start(tmp_path, monkeypatch):
    values = np.random.default_rng(0).normal(size=150_000)
    np.savetxt(tmp_path / "a.txt.gz", values)
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 2**20)
    assert open_recording(tmp_path / "a.txt.gz", rate_hz=250).length == pytest.approx(150_000, 0.3)


def test_the_limit_on_size_holds_for_the_unpacked_text(tmp_path, monkeypatch):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"1\n2\n" * 2**18) * 1000)
    monkeypatch.setattr(unpacking, "MAX_TEXT_BYTES", 10**7)
    with pytest.raises(InputError, match=r"over the limit of 0\.01 GB"):
        read_recording(tmp_path / "a.gz", rate_hz=250)


def tar():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return buffer.getvalue()


REFUSED = {
    "cut short": gzip.compress(CSV.encode())[:-300],
    "damaged": gzip.compress(CSV.encode())[:-8] + bytes(8),
    "gzipped ISHNE file. Unpack": gzip.compress(forms.ishne([[1]], [6])),
    "gzipped twice": gzip.compress(gzip.compress(CSV.encode())),
    "tar archive": tar(),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_packed_file_that_is_not_read_is_named(tmp_path, cause):
    (tmp_path / "a.gz").write_bytes(REFUSED[cause])
    with pytest.raises(InputError, match=f"a.gz: .*{cause}"):
        read_recording(tmp_path / "a.gz")


def test_a_workbook_holds_a_recording_or_intervals(tmp_path):
    rows = [[None, timedelta(seconds=n / 250), x] for n, x in enumerate(ECG)]
    path = write_workbook(tmp_path / "a.xlsx", [["Ward 3"], [], [None, "time", "ECG"], *rows])
    recording = read_recording(path)
    assert recording.rate_hz == 250
    np.testing.assert_array_equal(recording.millivolts, ECG)
    write_workbook(path, Notes=[["Age", 54]], Beats=[["RR (ms)"], *zip(INTERVALS)])
    np.testing.assert_allclose(read_intervals(path).lengths_s * 1000, INTERVALS)
