"""What the commands say of a heart outside the range of rates."""

import numpy as np
import pytest

from drawn_hearts import narrow_heart


@pytest.mark.usefixtures("no_pictures")
def test_the_commands_say_that_a_heart_is_too_fast(command, tmp_path):
    path = tmp_path / "mouse.csv"
    np.savetxt(path, narrow_heart(500, 0.002, rate_hz=1000)[0], "%.3f", header="ECG", comments="")
    assert "too fast" in command("detect", path, "--rate", 1000, "--out", tmp_path).err
    refused = command("variability", path, "--rate", 1000)
    assert refused.code
    assert "too fast" in refused.err
