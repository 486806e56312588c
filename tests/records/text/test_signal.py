import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rhythmlab.errors import InputError
from rhythmlab.records.text import blocks
from rhythmlab.records.user_files import open_recording

RATE_HZ = 360
TIMES = np.arange(3000) / RATE_HZ
ECG = np.round(np.sin(9 * TIMES) + 0.3 * np.sin(70 * TIMES), 3)


def rows(form, times=TIMES, values=ECG):
    return "".join(
        form.format(t=t, ms=t * 1000, n=round(t * RATE_HZ), x=x, uv=x * 1000, v=x / 1000) + "\n"
        for t, x in zip(times, values, strict=True)
    )


def commas(text):
    return text.replace(".", ",")


def clock(start, form):
    stamps = pd.Timestamp(start) + pd.to_timedelta(TIMES, "s")
    return "".join(f"{s:{form}},{x}\n" for s, x in zip(stamps, ECG, strict=True))


@pytest.fixture
def read(tmp_path):
    def of(text, encoding="utf-8", **options):
        path = tmp_path / "ecg.csv"
        path.write_bytes(text.encode(encoding))
        return open_recording(path, **options).read()

    return of


CLEAN = "time,ECG\n" + rows("{t:.6f},{x}")
TIMED = {
    "clean": CLEAN,
    "no header": rows("{t:.6f},{x}"),
    "times rounded to milliseconds": rows("{t:.3f},{x}"),
    "times that repeat": rows("{t:.2f},{x}"),
    "milliseconds and microvolts": "time_ms,ECG [µV]\n" + rows("{ms:.2f},{uv:.0f}"),
    "volts": "Time (s),Lead II (V)\n" + rows("{t:.6f},{v:.6e}"),
    "units row": "time,resp,ECG\nms,,uV\n" + rows("{ms:.3f},7,{uv:.0f}"),
    "title": "Holter export, ward 3\nPatient: 17\n\n" + CLEAN,
    "title and no header": "ECG export, ward three\n" + rows("{t:.6f},{x}"),
    "semicolons and decimal commas": "Zeit;EKG\n" + commas(rows("{t:.6f};{x}")),
    "quoted decimal commas": "time,ECG\n" + commas(rows('"{t:.6f}"|"{x}"')).replace("|", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned with spaces": "# time (s) ECG (mV)\n" + rows("{t:12.6f} {x:9.3f}"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "typographic minus": CLEAN.replace("-", "−"),
    "time last": "ECG,time\n" + rows("{x},{t:.6f}"),
    "index, then time": ",time,ECG\n" + rows("{n},{t:.6f},{x}"),
    "R's write.table": '"time" "ECG"\n' + rows('"{n}" {t:.6f} {x}'),
    "PhysioNet's export": "'Elapsed time','V5','MLII'\n'hh:mm:ss.mmm','mV','mV'\n"
    + rows("'0:{t:06.3f}',0.5,{x}"),
    "dates": "timestamp,ecg\n" + clock("2024-03-01 23:59:58", "%Y-%m-%dT%H:%M:%S.%f"),
    "dates with spaces": "time,ecg\n" + clock("2024-03-01 10:00", "%d %b %Y %H:%M:%S.%f"),
    "a clock that passes midnight": clock("2024-03-01 23:59:58", "%H:%M:%S.%f"),
    "rate in the title": "Name,A\nSample Rate,360 hertz\nUnit,µV\n\n" + rows("{uv:.0f}"),
}
UNTIMED = {
    "bare": rows("{x}"),
    "header": "voltage\n" + rows("{x}"),
    "decimal commas": commas(rows("{x}")),
    "header and units": "ECG\nuV\n" + rows("{uv:.0f}"),
    "sample numbers": "'sample #','MLII','V5'\n" + rows("{n},{x},1"),
    "pandas' defaults": pd.DataFrame(ECG).to_csv(),
    "milliseconds with no unit": "time,ECG\n" + rows("{ms:.3f},{x}"),
    "blank lines": rows("{x}\n") + "\n\n",
}


@pytest.mark.parametrize("form", TIMED)
def test_a_file_that_gives_its_rate_reads_as_the_clean_one(read, form):
    recording = read(TIMED[form])
    assert recording.rate_hz == RATE_HZ
    np.testing.assert_allclose(recording.millivolts, ECG, atol=1e-12)


@pytest.mark.parametrize("form", UNTIMED)
def test_a_rate_is_asked_for_and_never_guessed(read, form):
    with pytest.raises(InputError, match="--rate"):
        read(UNTIMED[form])
    np.testing.assert_allclose(read(UNTIMED[form], rate_hz=RATE_HZ).millivolts, ECG, atol=1e-12)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_the_encoding_makes_no_difference(read, encoding):
    recording = read(TIMED["milliseconds and microvolts"], encoding)
    np.testing.assert_allclose(recording.millivolts, ECG, atol=1e-12)


def test_counts_pass_unchanged_unless_a_unit_is_given(read):
    text = rows("{uv:.0f}")
    np.testing.assert_allclose(read(text, rate_hz=360).millivolts, ECG * 1000)
    np.testing.assert_allclose(read(text, rate_hz=360, units="µV").millivolts, ECG)


@settings(max_examples=15)
@given(start=st.integers(1, 2000), length=st.integers(1, 900), digits=st.sampled_from([3, 6]))
def test_skipped_times_become_a_gap_wherever_blocks_end(tmp_path_factory, start, length, digits):
    expected = ECG.copy()
    expected[start : start + length] = np.nan
    kept = ~np.isnan(expected)
    path = tmp_path_factory.getbasetemp() / "gap.csv"
    path.write_text(rows(f"{{t:.{digits}f}},{{x}}", TIMES[kept], ECG[kept]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_CHARACTERS", 9000)
        np.testing.assert_array_equal(open_recording(path).read().millivolts, expected)


def test_times_that_lose_digits_as_they_grow_open_no_gaps(read):
    recording = read(rows("{t:g},{x}", TIMES + 992))
    assert recording.rate_hz == RATE_HZ
    np.testing.assert_array_equal(recording.millivolts, ECG)


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "-", "#DIV/0!", "inf"])
@pytest.mark.parametrize("form", ["{t:.6f},{x}", "{x}"])
def test_missing_values_keep_their_place(read, form, cell):
    expected = np.where((TIMES > 1) & (TIMES < 2), np.nan, ECG)
    text = rows(form, values=expected).replace("nan", cell)
    np.testing.assert_array_equal(read(text, rate_hz=RATE_HZ).millivolts, expected)


def test_a_lead_may_start_with_a_long_gap(read):
    expected = np.where(TIMES < 4, np.nan, ECG)
    text = "time,ECG\n" + rows("{t:.6f},{x}", values=expected).replace("nan", "")
    np.testing.assert_array_equal(read(text).millivolts, expected)


def test_jitter_in_the_times_opens_no_gaps(read):
    jitter = np.random.default_rng(0).uniform(-0.25, 0.25, len(TIMES)) / RATE_HZ
    recording = read(rows("{t:.6f},{x}", 1.7e9 + TIMES + jitter))
    assert recording.rate_hz == RATE_HZ
    np.testing.assert_array_equal(recording.millivolts, ECG)


REFUSED = {
    "is empty": "\n",
    "no rows of numbers": "time,ECG\n",
    r"line 3002, column 'ECG': 'off' is not a plain number": CLEAN + "9,off\n",
    r"line 2, column 'ECG': 'about 1'": CLEAN.replace("0.000000,0.0", "0,about 1"),
    "line 1, column 1: 'about 0'": "about 0,1\n" + rows("{t:.6f},{x}"),
    r"column 'ECG': '\(0": "time,ECG,V5\n" + re.sub(r"-([\d.]+)", r"(\1)", rows("{t:.6f},{x},1")),
    "line 3002 has 3 cells": CLEAN + "9,1,2\n",
    "line 3002.*earlier than": CLEAN + "1,1\n",
    "limits are 45 days": CLEAN + "1e12,1\n",
    "another sampling rate": rows("{t:.6f},{x}", np.cumsum(np.where(TIMES < 4, 0.004, 0.003))),
    "outside the limits": "time (s),ECG\n" + rows("{n},{x}"),
    "thousands": "time;ECG\n" + rows("{t:.6f};{uv:,.0f}"),
    r"0 \(left\), 1 \(right\).*--channel": "time,left,right\n" + rows("{t:.6f},{x},{x}"),
    r"0 \(Pleth\)": "time,Pleth\n" + rows("{t:.6f},{x}"),
    "own line": ",".join(map(str, ECG)),
    "line 1 is over the limit": "1," * 2**20,
    "spreadsheet": "PK\x03\x04",
    "not a text file": "".join(map(chr, range(128))) * 9,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(read, cause):
    with pytest.raises(InputError, match=f"ecg.csv: .*{cause}"):
        read(REFUSED[cause])


@pytest.mark.parametrize("options", [{"rate_hz": 250}, {"units": "V"}])
def test_a_flag_may_not_contradict_the_file(read, options):
    with pytest.raises(InputError, match="Leave out"):
        read(TIMED["units row"], **options)
