"""The signs, as a checker needs them beside the numbers."""

from fesection.output.report.markup import Chapter, items, tables, tag
from fesection.output.text import Table

_SECTION = (
    "x runs along the member and points at the viewer; y is to the right and z up. Places are "
    "in the input's coordinates. In the definitions below, y and z are measured from the centroid, "
    "and (y0, z0) is the shear centre.",
    "Resultants act on the face whose normal is +x. Tension is positive. Shear forces pass through "
    "the shear centre, and torque is about it, positive anticlockwise. Angles are anticlockwise "
    "from y.",
    "Thin-walled texts and AISC use −ω and −B; the stresses are the same.",
    "The material is linear elastic. A stress is not a design check.",
)
_RIGID = (
    "The section keeps its shape: its stresses take no account of local buckling or distortion."
)
_MEMBER = (
    "u is the displacement of the centroid along x; v and w are those of the shear centre along y "
    "and z. The twist θ, and applied moments and torques, are right-handed about the axes.",
    "Loads and reactions are what acts on the member. With z up, a downward load is negative, and "
    "so is a sagging My.",
)
_DEFINITIONS = [
    ("Second moments", "Iy = ∫z² dA,  Iz = ∫y² dA,  Iyz = +∫yz dA"),
    ("Normal stress", "N = ∫σ dA,  My = ∫σ z dA,  Mz = −∫σ y dA,  B = ∫σ ω dA"),
    ("Shear stress", "Vy = ∫τxy dA,  Vz = ∫τxz dA,  T = ∫[(y − y0) τxz − (z − z0) τxy] dA"),
    ("Torsion", "T = Ts + Tw,  Ts = GJ θ′,  Tw = −B′"),
    ("Warping", "u = ω f,  B = E Iw f′;  in Vlasov's theory f = θ′"),
    ("Combined", "τ = √(τxy² + τxz²),  von Mises = √(σ² + 3τ²)"),
]


def conventions(member: bool = False, rigid_section: bool = True) -> Chapter:
    definitions = tables([Table("Definitions", (), "ll", _DEFINITIONS)])
    rules = items([*_SECTION[:2], *_MEMBER * member, *_SECTION[2:], *[_RIGID] * rigid_section])
    return "Sign conventions", tag("div", rules + definitions, class_="whole")
