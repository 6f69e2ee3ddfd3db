"""The extreme stresses of several cases from those of each, and their trains' positions."""

from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from typing import Any

from fesection.beam.results.stress_records import MemberExtremes, Peak, PeakRange


def merged_extremes(each: Iterable[MemberExtremes | None]) -> MemberExtremes | None:
    if not (found := [extremes for extremes in each if extremes]):
        return None

    def merged(name: str) -> PeakRange:
        ranges = [getattr(extremes, name) for extremes in found]
        least = min((both.min for both in ranges), key=lambda peak: peak.value)
        return PeakRange(least, highest([both.max for both in ranges]))

    return MemberExtremes(*(merged(field.name) for field in fields(MemberExtremes)))


def highest(peaks: list[Any]) -> Any:
    """The highest peak. If it is singular, the highest away from corners may be another's."""
    peak = max(peaks, key=lambda p: p.value)
    away = max((p.away or p for p in peaks), key=lambda p: p.value)
    return replace(peak, away=away) if peak.singular else peak


def with_position(
    extremes: MemberExtremes, position: Callable[[str, str, str], Any]
) -> MemberExtremes:
    """Each peak with its `position`, by its stress, its bound, and "value" or "away"."""

    def placed(peak: Peak, stress: str, bound: str) -> Peak:
        away = peak.away and replace(peak.away, position=position(stress, bound, "away"))
        return replace(peak, position=position(stress, bound, "value"), away=away)

    return MemberExtremes(
        **{
            stress: PeakRange(placed(both.min, stress, "min"), placed(both.max, stress, "max"))
            for stress, both in vars(extremes).items()
        }
    )
