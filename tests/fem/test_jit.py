import subprocess
import sys

import numba
import pytest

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


@pytest.mark.parametrize(("suffix", "kept"), [("nbc", 100), ("nbi", 0)])
def test_a_cache_that_was_cut_short_is_compiled_again(tmp_path, monkeypatch, suffix, kept):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    script = tmp_path / "doubling.py"
    script.write_text(
        "from fesection.fem.jit import kernel\n@kernel\ndef f(x): return 2 * x\nprint(f(21))"
    )

    def run():
        return subprocess.run([sys.executable, script], capture_output=True, text=True)

    assert run().stdout == "42\n"
    (cached,) = tmp_path.rglob(f"*.{suffix}")
    cached.write_bytes(cached.read_bytes()[:kept])
    said = run()
    if numba.version_info.short <= NEWEST_CHECKED:  # later ones keep numba's own cache
        assert said.stdout == "42\n", said.stderr
