"""What must hold for any pore, whatever its numbers."""

from itertools import pairwise

import numpy as np
import pytest
from helpers import region
from round_cases import STOKES, pore

import ionflow

STEPPED = [region("8 nm", ["6 nm", "3 nm"], "-30 mC/m^2"), region("6 nm", "5 nm", "-10 mC/m^2")]
MIXTURE = {"Na": (1, 1.33), "Ca": (2, 0.79), "Cl": (-1, 2.03)}


def test_onsagers_reciprocity():
    case = pore(STEPPED, 0.05, fluid=STOKES, voltage="0 V", membrane={"face_charge": "-10 mC/m^2"})
    pumped = ionflow.solve(case.replace(voltage="1 uV")).water_flow / 1e-6
    streaming = ionflow.solve(case.replace({"baths.left.pressure": "10 Pa"})).current / 10
    assert pumped > 0
    assert streaming == pytest.approx(pumped, rel=2e-3, abs=0)


def test_nothing_moves_at_equilibrium():
    mixture = {"Na": 0.05, "Ca": 0.01, "Cl": 0.07}
    case = pore(STEPPED[:1], species=MIXTURE, left=mixture, fluid=STOKES, voltage="0 V")
    solution = ionflow.solve(case)
    assert solution.current == solution.water_flow == 0
    x, r = np.meshgrid(np.linspace(-10e-9, 20e-9, 31), np.linspace(0, 8e-9, 17))
    water = solution.sample(x, r).query("in_water")
    assert np.ptp(water["potential_V"]) > 0.02
    assert water[["velocity_x_m_per_s", "velocity_r_m_per_s"]].abs().max().max() < 1e-9
    boltzmann = water["concentration_Na_M"] * water["concentration_Cl_M"]
    assert np.allclose(boltzmann, 0.05 * 0.07, rtol=1e-8)
    # The pressure in the double layer is the excess osmotic pressure of its ions.
    excess = water.filter(like="concentration").sum(axis=1) - 0.13
    assert np.allclose(water["pressure_Pa"], excess * 1e3 * 8.314463 * 300, rtol=1e-4, atol=1)


def test_salt_alone_drives_no_water_through_an_uncharged_pore():
    """The osmotic pressure is 49 bar, and would drive 1e-12 m³/s if it acted."""
    baths = {"left": {"K": 1, "Cl": 1}, "right": {"K": 0.01, "Cl": 0.01}}
    case = pore([region("50 nm", "100 nm")], fluid=STOKES, voltage="0 V", **baths)
    assert abs(ionflow.solve(case).water_flow) < 1e-21


def test_mirror_symmetry():
    strong, weak = {"K": 0.2, "Cl": 0.2}, {"K": 0.05, "Cl": 0.05}
    turned = [region("6 nm", "5 nm", "-10 mC/m^2"), region("8 nm", ["3 nm", "6 nm"], "-30 mC/m^2")]
    keys = {"fluid": STOKES, "model": "et", "tolerance": 0.02}
    one = ionflow.solve(pore(STEPPED, left=strong, right=weak, voltage="0.1 V", **keys))
    other = ionflow.solve(pore(turned, left=weak, right=strong, voltage="-0.1 V", **keys))
    assert other.current == pytest.approx(-one.current, rel=5e-4, abs=0)
    assert other.water_flow == pytest.approx(-one.water_flow, rel=2e-3, abs=0)
    rises = [solution.peak_temperatures["fluid"] - 300 for solution in (one, other)]
    assert rises[0] == pytest.approx(rises[1], rel=0.01)


def test_cutting_a_region_into_many_changes_nothing():
    radii = [f"{radius} nm" for radius in np.linspace(3, 9, 31)]
    pieces = [region("2 nm", [*ends], "-30 mC/m^2") for ends in pairwise(radii)]
    whole = ionflow.solve(pore([region("60 nm", ["3 nm", "9 nm"], "-30 mC/m^2")]))
    assert ionflow.solve(pore(pieces)).current == pytest.approx(whole.current, rel=1e-3, abs=0)


def test_a_regions_permittivity_sets_its_double_layer():
    def depth(permittivity):
        inner = region("200 nm", "40 nm", "-0.5 mC/m^2") | {"permittivity": permittivity}
        solution = ionflow.solve(pore([inner], voltage="0 V"))
        return solution.sample("100 nm", "40 nm")["potential_V"][0]

    assert depth(20) / depth(80) == pytest.approx(2, rel=0.02)  # ζ = σλ/ε, and λ grows as √ε


def test_a_steep_cone_is_the_same_whether_folded_from_a_step_or_not():
    def current(length):
        cone = region(f"{length} nm", ["12 nm", "2 nm"], "-50 mC/m^2")
        return ionflow.solve(pore([cone], tolerance=1e-3)).current

    assert current(4.9999) == pytest.approx(current(5.0001), rel=5e-4, abs=0)


def test_a_cone_that_is_almost_a_step_conducts_as_one():
    narrow, wide = region("10 nm", "3 nm", "-50 mC/m^2"), region("10 nm", "30 nm", "-50 mC/m^2")
    ramp = region("0.01 nm", ["3 nm", "30 nm"], "-50 mC/m^2")
    step, steep = (ionflow.solve(pore(row, 0.01)) for row in ([narrow, wide], [narrow, ramp, wide]))
    assert steep.current == pytest.approx(step.current, rel=1e-3, abs=0)
