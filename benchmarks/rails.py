"""The time for one measured head, from its file to its constants, against a new 60E1's analysis.

python -m benchmarks.rails
"""

import statistics
import tempfile
import time
import warnings
from pathlib import Path

import fesection as fs
from validation.worn_heads import as_measured, saved, worn_rail


def seconds(source, **options):
    """Of CPU: the median of five runs, after one that loads and compiles."""
    times = []
    for _ in range(6):
        start = time.process_time()
        fs.analyze(fs.load(source, **options))
        times.append(time.process_time() - start)
    return statistics.median(times[1:])


def main(folder):
    new = seconds("60E1")
    print(f"{'new 60E1':42} {new:5.2f} s")
    curves = {
        "lightly worn": worn_rail("60E1", 2, 1).curve(),
        "worn by 14 mm, with a lip": worn_rail("60E1", 14, 14, lip=2).curve(),
        # This misfits enough for the similar rails to be tried too.
        "rolled 1.2 mm too narrow, and worn": worn_rail("60E1", 5, 4).curve() * (1 - 1.2 / 72, 1),
    }
    for name, curve in curves.items():
        taken = seconds(saved(as_measured(curve), folder / "head.ban"), rail="60E1")
        print(f"{name:42} {taken:5.2f} s, {taken / new:4.1f} times as long")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        main(Path(scratch))
