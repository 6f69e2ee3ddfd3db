"""The seven unknowns of a station, the forces that go with them, and their dimensions."""

from fesection import units

UNKNOWNS = ("u", "v", "w", "twist", "ry", "rz", "warping")
# The force that does work on each unknown, in the same order.
FORCES = ("Fx", "Fy", "Fz", "T", "My", "Mz", "B")
# Their indices in every array that has an axis of seven.
U, V, W, TWIST, RY, RZ, WARPING = range(7)
# The first four forces, per length.
LINE_LOADS = ("qx", "qy", "qz", "mT")

MOTION_KINDS = {
    **dict.fromkeys(("u", "v", "w"), units.LENGTH),
    **dict.fromkeys(("twist", "ry", "rz"), units.ANGLE),
    "warping": units.TWIST_RATE,
}


def _stiffnesses(wordings: tuple[str, str, str], per_length: int) -> dict[str, units.QuantityKind]:
    """The kind of a spring on each unknown. `wordings` are for a shift, a turn and warping."""

    def kind(wording: str, length: int, angle: int) -> units.QuantityKind:
        powers = units.Exponents(force=1, length=length - per_length, angle=angle)
        return units.QuantityKind(wording, powers)

    of_shift, of_turn, of_warping = wordings
    shift = kind(of_shift, length=-1, angle=0)
    turn = kind(of_turn, length=1, angle=-1)
    warping = kind(of_warping, length=3, angle=-1)
    return dict(zip(UNKNOWNS, [shift] * 3 + [turn] * 3 + [warping], strict=True))


SPRING_KINDS = _stiffnesses(
    (
        "a force per displacement, such as kN/mm",
        "a moment per angle, such as kNm/rad",
        "a bimoment per rate of twist, such as kNm3",
    ),
    per_length=0,
)
BEDDING_KINDS = _stiffnesses(
    (
        "a force per displacement and per length, such as N/mm2 or kN/m/m",
        "a moment per angle and per length, such as kNm/rad/m",
        "a bimoment per rate of twist and per length, such as kNm2",
    ),
    per_length=1,
)
