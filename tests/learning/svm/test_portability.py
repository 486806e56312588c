import json
import os
import subprocess
import sys

import numpy as np

PROGRAM = f"""
import sys
sys.path = {sys.path!r}
import numpy as np
from rhythmlab.learning.svm.sums import plain_sums
points = np.linspace(0, 9, 32)[None]
print(plain_sums(points, np.zeros((1, 32)), np.ones(1)).tolist())
"""


def test_two_kinds_of_cpu_share_a_cache_folder_but_no_machine_code(tmp_path):
    def run_on(**cpu):
        """Check the answer, and return the machine code that is cached afterwards."""
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), **cpu}
        output = subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment)
        expected = np.exp(-(np.linspace(0, 9, 32) ** 2) / 2)
        np.testing.assert_allclose(json.loads(output), expected, rtol=1e-12)
        return {path: path.read_bytes() for path in tmp_path.rglob("*.nb?")}

    native = run_on()
    both = run_on(NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    assert len(both) == 2 * len(native) > 0
    assert native.items() <= both.items()
