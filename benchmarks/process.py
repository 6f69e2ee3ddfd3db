"""Whole-process times, over that of importing the libraries that any such program needs.

python -m benchmarks.process
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROGRAM = str(Path(sys.executable).with_name("fesection"))
IPE_300_BY_GENKAI = """
import genkai
shape = genkai.library.i_section(300, 150, 10.7, 7.1, 15, 96)
solved = genkai.Section(shape).analyze(shape.area / 984)
print(solved.geometric(), solved.plastic(), solved.warping())
"""
COMMANDS = {
    "imports alone": [sys.executable, "-c", "import numpy, scipy.sparse.linalg, numba, gmsh"],
    "fesection analyze A100": [PROGRAM, "analyze", "A100"],
    "fesection --help": [PROGRAM, "--help"],
    "genkai on IPE 300": [sys.executable, "-c", IPE_300_BY_GENKAI],
}


def seconds(command, **environment):
    # An installed package has its bytecode. A clone gets it only if Python may write it.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | environment
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=environment)
    return time.perf_counter() - start


def main():
    # In turn, so that a change in the machine's load meets all alike.
    rounds = [[seconds(command) for command in COMMANDS.values()] for _ in range(12)][1:]
    for i, name in enumerate(COMMANDS):
        median = statistics.median(row[i] for row in rounds)
        print(
            f"{name:<26}{median:6.2f} s  ratio {statistics.median(r[i] / r[0] for r in rounds):.2f}"
        )
    with tempfile.TemporaryDirectory() as empty:
        first = seconds(COMMANDS["fesection analyze A100"], NUMBA_CACHE_DIR=empty)
    print(f"{'first run, compiling':<26}{first:6.2f} s")


if __name__ == "__main__":
    main()
