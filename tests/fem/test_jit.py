import subprocess
import sys

import numba

import fesection as fs
from fesection.fem.jit import NEWEST_CHECKED


def test_cached_kernels_run_without_the_compiler():
    J = fs.analyze("A100").properties.J  # which also fills the cache
    script = (
        "import sys, fesection as fs\n"
        "print(fs.analyze('A100').properties.J, 'numba.np.arraymath' in sys.modules)"
    )
    said = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    value, compiler_loaded = said.stdout.split()
    assert abs(float(value) / J - 1) < 1e-10
    assert compiler_loaded == str(numba.version_info.short > NEWEST_CHECKED)
