import numpy as np
import pytest

import recording_forms as forms
from rhythmlab.errors import InputError
from rhythmlab.records.user_files import read_recording


@pytest.mark.parametrize("separator", ["  ", ", "])
def test_a_reading_is_lead_i_in_millivolts(tmp_path, separator):
    (tmp_path / "reading.csv").write_text(forms.fitbit(separator, duration_s=60))
    recording = read_recording(tmp_path / "reading.csv")
    assert (recording.lead, recording.rate_hz) == ("I", 250)
    np.testing.assert_allclose(recording.millivolts, forms.ecg(250, 60), atol=1e-4)


REFUSED = {
    "with several readings": forms.fitbit() + forms.fitbit().partition("\n")[2],
    "not a whole list": forms.fitbit()[:-100],
    "Web API": '{"ecgReadings": [{"waveformSamples": [1, 2]}]}',
}


@pytest.mark.parametrize("cause", REFUSED)
def test_any_other_export_is_refused_by_name(tmp_path, cause):
    (tmp_path / "reading.csv").write_text(REFUSED[cause])
    with pytest.raises(InputError, match=f"Fitbit.*{cause}"):
        read_recording(tmp_path / "reading.csv")
