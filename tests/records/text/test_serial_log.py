import numpy as np
import pytest

import recording_forms as forms
from rhythmlab.records.user_files import open_recording

ECG = forms.ecg(200, 12)
# The line of a sample, and the line in its place while a lead is off.
LOGS = {
    "samples alone": ("{x}", "{mark}"),
    "with times": ("{t:.3f},{x}", "{t:.3f},{mark}"),
    "marks with no time": ("{t:.3f},{x}", "{mark}"),
    "the serial monitor's clock": ("10:00:{t:06.3f} -> {x}", "10:00:{t:06.3f} -> {mark}"),
    "two values": ("{x} 512", "{mark}"),
}


@pytest.mark.parametrize("off", [slice(0, 1100), slice(300, 950), slice(1500, 1700)])
@pytest.mark.parametrize("mark", ["!", "Leads off!"])
@pytest.mark.parametrize("log", LOGS)
def test_the_time_with_a_lead_off_is_missing(tmp_path, log, mark, off):
    if off.start == 0 and log in ("marks with no time", "two values"):
        off = slice(1, 900)  # Marks alone at the top do not show the columns.
    expected = ECG.copy()
    expected[off] = np.nan
    rows = (
        LOGS[log][int(np.isnan(x))].format(t=n / 200, x=x, mark=mark)
        for n, x in enumerate(expected)
    )
    (tmp_path / "log.txt").write_text("\r\n".join(rows) + "\r\n")
    stream = open_recording(tmp_path / "log.txt", channel=0, rate_hz=200)
    np.testing.assert_array_equal(stream.read().millivolts, expected)
