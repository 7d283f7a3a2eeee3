"""The water's own flow in one dimension."""

import numpy as np
import pytest
from helpers import MODELS, awkward, build, region

import ionflow
from ionflow.constants import BOLTZMANN, CHARGE, MOLAR

SALT = {"K": (1, 2), "Cl": (-1, 1.3)}
STOKES = {"flow": "stokes", "viscosity": "1 mPa s"}


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


def pore(regions, left=0.1, right=0.1, **keys):
    baths = ({"K": molar, "Cl": molar} for molar in (left, right))
    return build(SALT, regions, *baths, **{"fluid": STOKES, "voltage": "0 V", **keys})


def pushed(channel, pressure="1 bar"):
    return ionflow.solve(channel.replace({"baths.left.pressure": pressure}))


@pytest.mark.parametrize("model", MODELS)
def test_poiseuille_in_a_cone(model):
    solution = pushed(pore([region("1 um", ["2 nm", "6 nm"])], model=model))
    resistance = 8e-3 * 1e-6 / (3 * np.pi * 4e-9) * (1 / 2e-9**3 - 1 / 6e-9**3)
    assert solution.water_flow == close(1e5 / resistance, 1e-6)
    speed = solution.profiles["velocity_fluid_m_per_s"]
    assert speed.iloc[0] == close(solution.water_flow / (np.pi * 4e-18), 1e-12)


def test_the_baths_add_sampsons_resistance():
    solution = pushed(pore([region("5 nm", "5 nm")], access_resistance=True))
    assert solution.water_flow == close(1e5 * 5e-9**3 / (1e-3 * (3 + 8 / np.pi)), 1e-6)


@pytest.mark.parametrize(("width", "factor"), [(1e-8, 0.42173), (1e-5, 1 - 0.63e-3)])
def test_poiseuille_in_a_slit(width, factor):
    slit = {"length": "1 um", "height": "10 nm", "width": f"{width} m", "permittivity": 80}
    between_plates = 1e5 * width * 1e-24 / (12e-3 * 1e-6)
    assert pushed(pore([slit])).water_flow == close(factor * between_plates, 1e-4)


def test_the_viscosity_is_waters_unless_given():
    warm = pore([region("1 um")]).replace({"baths.*.temperature": "60 °C"})
    thinned = pushed(warm.replace({"fluid.viscosity": None})).water_flow / pushed(warm).water_flow
    assert thinned == close(1 / 0.466, 2e-3)


@pytest.mark.parametrize("model", MODELS)
def test_electro_osmosis_by_schmids_formula(model):
    solution = ionflow.solve(pore([region("1 um", "2 nm", "-0.5 M")], model=model, voltage="10 mV"))
    force = CHARGE * 0.5 * MOLAR * 0.01 / 1e-6
    assert solution.water_flow == close(force * np.pi * 2e-9**4 / 8e-3, 1e-4)


def test_osmosis_through_a_pore_that_excludes_the_salt():
    channel = pore([region("1 um", "1 nm", "-0.5 M")], 1e-3, 2e-3)
    solution = ionflow.solve(channel.replace(voltage=f"{ionflow.reversal_potential(channel)} V"))
    drag = 1 + 0.5 * MOLAR * BOLTZMANN * 300 * 1e-9**2 / (8e-3 * 2e-9)  # of the ions held back
    van_t_hoff = 2 * BOLTZMANN * 300 * 1e-3 * MOLAR
    assert solution.water_flow == close(van_t_hoff * np.pi * 1e-9**4 / (8e-3 * 1e-6) / drag, 0.015)


def test_no_osmosis_through_a_wide_neutral_pore():
    """An osmotic pressure of 45 bar, were any of it left over, would flush this pore."""
    wide = pore([region("100 um", "1 um")], 1, 0.1)
    still = ionflow.solve(wide.replace({"fluid.flow": None}))
    assert ionflow.solve(wide).species_flows["K"] == close(still.species_flows["K"], 1e-4)


def uneven(**keys):
    regions = [region("30 nm", ["1 nm", "3 nm"], "-0.3 e/nm^2"), region("20 nm", "2 nm", "0.1 M")]
    return pore(regions, **keys)


@pytest.mark.parametrize("access", [False, True])
def test_nothing_flows_at_equilibrium(access):
    assert ionflow.solve(uneven(access_resistance=access)).water_flow == 0


def test_onsagers_reciprocity():
    channel = uneven(access_resistance=True, tolerance=1e-5)
    pumped = ionflow.solve(channel.replace(voltage="1 uV")).water_flow / 1e-6
    assert pushed(channel, "10 Pa").current / 10 == close(pumped, 1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_the_computed_flow_acts_as_a_given_one(model):
    fixed = awkward(model).replace(mesh={"elements": 60})
    computed = ionflow.solve(fixed.replace(fluid=STOKES))
    velocity = computed.water_flow / (np.pi * 0.8e-9**2)
    given = ionflow.solve(fixed.replace({"fluid.velocity": f"{velocity} m/s"}))
    assert abs(velocity) > 1e-3
    assert given.water_flow == close(computed.water_flow, 1e-12)
    np.testing.assert_allclose(given.profiles, computed.profiles, rtol=1e-7, atol=1e-12)


def test_a_sweep_has_the_flow():
    table = ionflow.sweep(uneven(), [0.1])
    alone = ionflow.solve(uneven(voltage="0.1 V"))
    assert table["water_flow_m3_per_s"][0] == close(alone.water_flow, 1e-9)


def test_water_carries_heat_by_its_heat_capacity():
    keys = {"velocity": "0.2 m/s", "heat_capacity": "4.2 J/cm^3/K"}
    channel = pore([region("1 um")], 1e-6, 1e-6, model="et", fluid=keys)
    profile = ionflow.solve(channel.replace({"baths.right.temperature": "310 K"})).profiles
    peclet = 4.2e6 * 0.2 * 1e-6 / 0.6
    expected = 300 + 10 * np.expm1(peclet * profile["x_m"] / 1e-6) / np.expm1(peclet)
    np.testing.assert_allclose(profile["temperature_fluid_K"], expected, atol=1e-4)
