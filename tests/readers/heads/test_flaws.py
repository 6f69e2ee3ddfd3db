import numpy as np
import pytest

from fesection.readers.heads.flaws import spikes, without_repeats
from validation.worn_heads import as_measured, worn_rail

RAIL = worn_rail("60E1", 4, 5)
CURVE = RAIL.curve()
TOP = int(np.abs(CURVE[:, 0]).argmin())


def with_dirt(heights):
    curve, first = CURVE.copy(), TOP - len(heights) // 2
    curve[first : first + len(heights), 1] += heights
    return as_measured(curve)


@pytest.mark.parametrize("heights", [[2, 2], [0.6] * 5, [-2] * 3])
def test_a_spike_of_several_points_does_not_enter_the_wear(measure, heights):
    section = measure(with_dirt(heights))
    assert pytest.approx((RAIL.W1, RAIL.W2()), abs=0.1) == (section.wear.W1, section.wear.W2)
    assert f"left out: {len(heights)}." in section.warnings[0]


@pytest.mark.parametrize(("height", "word"), [(0.5, "on a bump"), (-0.5, "in a pit")])
def test_a_smooth_blemish_under_w1_is_warned_of(measure, height, word):
    (warning,) = measure(with_dirt(height * np.hanning(15))).warnings
    assert word in warning
    assert float(warning.split()[-2]) == pytest.approx(RAIL.W1, abs=0.05)


@pytest.mark.parametrize(
    "order", [np.r_[:300, 298:280:-1, 280 : len(CURVE)], np.r_[:330, 270 : len(CURVE)]]
)
def test_a_stretch_that_was_recorded_twice_counts_once(measure, order):
    section = measure(as_measured(CURVE[order]))
    assert section.wear.area_lost == pytest.approx(RAIL.new.area - RAIL.worn.area, abs=2)
    assert "twice" in section.warnings[-1]  # and so no gap is blamed on the jump back


def test_lips_and_sharp_corners_are_no_flaws():
    curve = as_measured(worn_rail("60E1", 8, 12, lip=4).curve())
    assert not spikes(curve).any()
    assert len(without_repeats(curve)) == len(curve)
