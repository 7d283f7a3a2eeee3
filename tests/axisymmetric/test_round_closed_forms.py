"""The axisymmetric solver against formulas, and against 1D where that is exact."""

import numpy as np
import pandas as pd
import pytest
from helpers import CASES, region
from round_cases import KT, SALT, STOKES, VISCOSITY, conductivity, passage, pore, reference
from scipy.special import i0, i1

import ionflow
from ionflow.chemistry import water
from ionflow.constants import CHARGE, MOLAR, VACUUM_PERMITTIVITY
from ionflow.physics.electrolyte import bath_conductivity


def close(expected, tolerance):
    return pytest.approx(expected, rel=tolerance, abs=0)


def test_rayleighs_end_correction_to_the_tolerance_asked_for():
    exact = conductivity(0.1) / passage(40e-9, 5e-9)
    for tolerance in (5e-3, 1e-4):
        solution = ionflow.solve(
            pore([region("40 nm", "5 nm")], voltage="1 mV", tolerance=tolerance)
        )
        assert solution.current == close(1e-3 * exact, tolerance)
        assert solution.conductance == close(exact, tolerance)
        assert 0 < solution.error_estimate <= tolerance


def test_halls_resistance_of_a_hole_in_a_thin_sheet_at_rest():
    solution = ionflow.solve(pore([region("0.1 nm", "200 nm")], 1, voltage="0 V"))
    assert solution.current == 0
    assert solution.conductance == close(2 * 200e-9 * conductivity(1), 5e-3)


def test_dagans_pressure_driven_flow():
    case = pore([region("30 nm", "10 nm")], voltage="0 V", fluid=STOKES)
    solution = ionflow.solve(case.replace({"baths.left.pressure": "1 bar"}))
    assert solution.water_flow == close(1e5 * 1e-24 / VISCOSITY / (3 + 24 / np.pi), 0.01)
    assert solution.species_flows["K"] == close(0.1 * MOLAR * solution.water_flow, 1e-4)
    pressures = solution.sample(["-1 um", "15 nm", "1 um"], 0)["pressure_Pa"]
    assert list(pressures) == pytest.approx([1e5, 5e4, 0], abs=100)


def test_rice_and_whiteheads_electro_osmosis():
    radius, charge, permittivity = 10e-9, -2e-4, 80 * VACUUM_PERMITTIVITY
    case = pore([region("10 um", "10 nm", f"{charge} C/m^2")], 0.01, fluid=STOKES)
    kappa = np.sqrt(2 * CHARGE**2 * 0.01 * MOLAR / (permittivity * KT))
    ratio = i1(kappa * radius) / i0(kappa * radius)
    zeta = charge / (permittivity * kappa * ratio)
    plug = -permittivity * zeta * (0.1 / 10e-6) / VISCOSITY * np.pi * radius**2
    assert ionflow.solve(case).water_flow == close(plug * (1 - 2 * ratio / (kappa * radius)), 0.01)


def test_kohlrauschs_heating_of_any_shape():
    shape = [region("30 nm", ["20 nm", "6 nm"]), region("20 nm", "15 nm")]
    membrane = {"thermal_conductivity": "1e-6 W/m/K", "permittivity": 1}
    solution = ionflow.solve(pore(shape, 1, model="et", membrane=membrane))
    rise = solution.peak_temperatures["fluid"] - 300
    assert rise == close(conductivity(1) * 0.1**2 / (8 * 0.6), 2e-3)


def test_heat_acts_back_on_the_mobility():
    """Behind insulating walls T = T₀ + σ φ (V - φ)/2κ, and the mean of that rise is σV²/12κ."""
    membrane = {"thermal_conductivity": "1e-6 W/m/K", "permittivity": 1}
    cold = pore([region("200 nm", "50 nm")], 1, model="et", membrane=membrane, voltage="0.7 V")
    warmed = cold.replace(mobility={"law": "arrhenius", "activation_energy": "14 kJ/mol"})
    per_kelvin = 14e3 / (8.314462 * 300**2)
    gain = ionflow.solve(warmed).current / ionflow.solve(cold).current - 1
    assert gain == close(per_kelvin * conductivity(1) * 0.7**2 / (12 * 0.6), 0.05)


def test_a_temperature_difference_falls_along_the_pore_and_thins_the_water():
    case = pore([region("1 um", "5 nm")], model="et", voltage="0 V", fluid={"flow": "stokes"})
    changes = {"baths.left.temperature": "340 K", "baths.left.pressure": "1 bar"}
    solution = ionflow.solve(case.replace(changes))
    x, kelvin = solution.profiles["x_m"], solution.profiles["temperature_fluid_K"]
    assert np.abs(kelvin - (340 - 40 * x / 1e-6)).max() < 0.2
    viscosity = water.viscosity(np.linspace(300, 340, 200)).mean()
    assert solution.water_flow == close(1e5 * 5e-9**3 / viscosity / (3 + 1600 / np.pi), 0.01)


@pytest.mark.parametrize("measured", [None, "9 S/m"])
def test_a_real_salt_conducts_as_in_bulk(measured):
    baths = {"both": {"temperature": "37 °C", "concentrations": {"CaCl2": "0.5 M"}}}
    keys = {"model": "pnp", "geometry": "axisymmetric", "voltage": "1 mV", "baths": baths}
    case = ionflow.Case.from_dict({**keys, "regions": [region("40 nm", "5 nm")]})
    bulk = 9 if measured else bath_conductivity(case, case.baths.left)
    solution = ionflow.solve(
        case.replace({"baths.both.conductivity": measured} if measured else {})
    )
    assert solution.conductance == close(bulk / passage(40e-9, 5e-9), 2e-3)


def test_a_neutral_species_diffuses_into_a_bath_that_lacks_it():
    slow = region("20 nm", "5 nm") | {"diffusivity": {"urea": "0.5e-9 m^2/s"}}
    regions = [region("20 nm", "5 nm"), slow, region("20 nm", "5 nm")]
    salt = {"K": 0.1, "Cl": 0.1}
    case = pore(regions, species={**SALT, "urea": (0, 1)}, left={**salt, "urea": 0.2}, right=salt)
    solution = ionflow.solve(case)
    assert solution.species_flows["urea"] == close(0.2 * MOLAR * 1e-9 / passage(80e-9, 5e-9), 2e-3)
    far = solution.sample(["560 nm", "1060 nm"], 0)["concentration_urea_M"]
    assert far[0] == close(2 * far[1], 0.02)


def test_a_solute_alone_needs_no_ions():
    case = pore([region("40 nm", "5 nm")], species={"urea": (0, 1)}, left={"urea": 0.2}, right={})
    solution = ionflow.solve(case)
    assert solution.current == 0
    assert solution.species_flows["urea"] == close(0.2 * MOLAR * 1e-9 / passage(40e-9, 5e-9), 2e-3)


def test_the_bi_ionic_potential_of_a_selective_pore():
    species = {"K": (1, 2), "Li": (1, 1), "Cl": (-1, 2)}
    baths = {"left": {"K": 0.01, "Cl": 0.01}, "right": {"Li": 0.01, "Cl": 0.01}}
    case = pore([region("10 um", "1 nm", "-1 M")], species=species, **baths)
    assert ionflow.reversal_potential(case) == close(-KT / CHARGE * np.log(2), 0.01)


# A wall holds its counter-ions near it, where they drag (κa)²/24 less water than in 1D.
@pytest.mark.parametrize(("charge", "lag"), [("-0.1 e/nm^2", 0.04), ("-1 M", 0), ("-3000 e", 0)])
def test_a_long_narrow_pore_gives_the_1d_current_and_flow(charge, lag):
    left, right = {"K": 0.8, "Cl": 0.8}, {"K": 0.4, "Cl": 0.4}
    case = pore(
        [region("10 um", ["0.3 nm", "0.4 nm"], charge)], left=left, right=right, fluid=STOKES
    )
    case = case.replace(membrane={"permittivity": 1})  # 1D lets no field out through the wall
    round_pore, line = ionflow.solve(case), ionflow.solve(case.replace(geometry="1d"))
    assert round_pore.current == close(line.current, 0.01)
    assert round_pore.water_flow == close((1 - lag) * line.water_flow, 0.015)
    assert list(round_pore.profiles) == list(line.profiles)
    for column in list(line.profiles)[1:]:
        ours, theirs = (
            np.interp(4e-6, s.profiles["x_m"], s.profiles[column]) for s in (round_pore, line)
        )
        assert ours == close(theirs, 0.02 + lag), column


@pytest.mark.parametrize("name", ["short_pore", "osmotic_sheet", "streaming", "diode_heated"])
def test_reference_cases(name):
    expected = pd.read_csv(CASES / "axisymmetric" / "expected.csv", index_col=0).loc[name].fillna(0)
    solution = ionflow.solve(reference(name))
    assert solution.current == close(expected["current_A"], 2e-3)
    assert solution.water_flow == close(expected["water_flow_m3_per_s"], 5e-3)
    assert solution.peak_temperatures["fluid"] - 300 == close(expected["peak_rise_K"], 0.01)
