import numpy as np
from pytest import approx

from fesection.section.stress.superposed import away_from_corners, superposed


def components(stress):
    return np.array([stress.field.sigma, stress.field.tau_xy, stress.field.tau_xz])


def test_an_added_field_acts_as_its_own_load_would(two_layers):
    added = {"Vz": components(two_layers.stress(Vz=4e4, N=1e4))}
    summed = superposed(two_layers.stress(My=1e6, Ts=1e5), added)
    whole = two_layers.stress(My=1e6, Ts=1e5, Vz=4e4, N=1e4)

    def results(s):
        peaks = s.extremes.tau.max.value, s.by_material["soft"].von_mises.max.value
        return *peaks, s.at((7, 9)).von_mises, s.cut((0, 5), (40, 30)).flow, s.utilisation()

    assert results(summed) == approx(results(whole))
    assert list(summed.by_resultant) == ["Vz", "My", "Ts"]
    assert components(summed.by_resultant["Vz"]) == approx(added["Vz"])


def test_the_nodes_away_from_corners(angle):
    field = angle.stress(N=1).field
    distance = np.hypot(field.y - 10, field.z - 10)
    clear = np.abs(distance - 5) > 1e-6  # half the wall
    assert (away_from_corners(angle) == (distance > 5))[clear].all()
