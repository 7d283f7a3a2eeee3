import numpy as np
import pytest
from helpers import MODELS, build, case, region
from scipy import constants as si
from scipy.optimize import brentq

import ionflow
from ionflow import constants

VT = si.k * 300 / si.e
FARADAY_MOLAR = 1000 * si.N_A * si.e
SALT = {"K": (1, 1.96), "Cl": (-1, 2.03)}


def conductivity(species, molarities):
    return (
        sum(z * z * d * 1e-9 * molarities[n] for n, (z, d) in species.items()) * FARADAY_MOLAR / VT
    )


def near(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


def test_constants_are_codata():
    ours = [
        constants.AVOGADRO,
        constants.BOLTZMANN,
        constants.CHARGE,
        constants.VACUUM_PERMITTIVITY,
        constants.DALTON,
    ]
    assert ours == near([si.N_A, si.k, si.e, si.epsilon_0, si.atomic_mass], 1e-8)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("radii", [(2, 2), (2, 50)], ids=["cylinder", "cone"])
def test_ohms_law(model, radii):
    species, bath = {"La": (3, 0.62), "SO4": (-2, 1.07)}, {"La": 0.002, "SO4": 0.003}
    pore = build(
        species, [region("1 um", [f"{r} nm" for r in radii])], bath, model=model, voltage="10 mV"
    )
    conductance = conductivity(species, bath) * np.pi * np.prod(radii) * 1e-18 / 1e-6
    solution = ionflow.solve(pore)
    assert solution.current == near(0.01 * conductance, 1e-5)
    assert solution.conductance == near(conductance, 1e-5)
    tip_field = 0.01 / 1e-6 * radii[1] / radii[0]
    assert solution.profiles["field_V_per_m"].iloc[0] == near(tip_field, 1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_donnan_equilibrium(model):
    regions = [region("50 nm"), region("100 nm", charge="-1 M"), region("50 nm")]
    pore = build(
        {"Ca": (2, 0.79), "Cl": (-1, 2.03)},
        regions,
        {"Ca": 0.05, "Cl": 0.1},
        model=model,
        voltage="0 V",
    )
    psi = brentq(lambda psi: 0.1 * np.exp(-2 * psi) - 0.1 * np.exp(psi) - 1, -5, 5)
    solution = ionflow.solve(pore)
    centre = solution.profiles.iloc[(solution.profiles["x_m"] - 1e-7).abs().argmin()]
    assert centre["potential_V"] == near(psi * VT, 1e-8)
    assert centre["concentration_Ca_M"] == near(0.05 * np.exp(-2 * psi), 1e-8)
    assert solution.current == 0


def test_each_built_in_potential_is_at_its_own_baths_temperature():
    pore = build(SALT, [region("5 nm", charge="-1 M")], {"K": 0.1, "Cl": 0.1}, model="et")
    potential = ionflow.solve(pore.replace({"baths.left.temperature": "330 K"})).profiles[
        "potential_V"
    ]
    donnan = -np.arcsinh(1 / 0.2) * VT
    assert list(potential.iloc[[0, -1]]) == near([0.1 + 1.1 * donnan, donnan], 1e-10)


def test_planck_junction_of_one_salt():
    pore = build(
        {"H": (1, 9.3), "Cl": (-1, 2.03)},
        [region("10 um")],
        {"H": 0.1, "Cl": 0.1},
        {"H": 0.01, "Cl": 0.01},
    )
    assert ionflow.reversal_potential(pore) == near(
        -VT * (9.3 - 2.03) / (9.3 + 2.03) * np.log(10), 1e-3
    )


def test_planck_junction_of_two_salts_each_absent_from_one_bath():
    pore = build(
        {"Na": (1, 1.33), **SALT}, [region("10 um")], {"Na": 0.1, "Cl": 0.1}, {"K": 0.1, "Cl": 0.1}
    )
    assert ionflow.reversal_potential(pore) == near(
        VT * np.log((1.96 + 2.03) / (1.33 + 2.03)), 1e-4
    )


@pytest.mark.parametrize("voltage", [-0.2, 0.03])
def test_goldman_hodgkin_katz_limit(voltage):
    species = {"Na": (1, 1.33), "Ca": (2, 0.79), "Cl": (-1, 2.03)}
    left, right = {"Na": 4e-6, "Ca": 0, "Cl": 4e-6}, {"Na": 1e-6, "Ca": 3e-6, "Cl": 7e-6}
    currents = ionflow.solve(
        build(species, [region("1 nm")], left, right, voltage=f"{voltage} V")
    ).species_currents
    for name, (z, d) in species.items():
        u = z * voltage / VT
        flux = d * u * (left[name] - right[name] * np.exp(-u)) / -np.expm1(-u)
        assert currents[name] == near(z * FARADAY_MOLAR * np.pi * 4e-18 * flux, 1e-4)


@pytest.mark.parametrize("molar", [1e-3, 1e-5, 1e-7])
def test_diode_saturation_current(molar):
    diode = case("diode_dilute_reverse").replace({"baths.*.concentrations.*": f"{molar} M"})
    fixed = 2 * 0.5e18 / 4e-9
    minority = (molar * 1000 * si.N_A) ** 2 / fixed
    step = 2 + VT * np.log(fixed / minority)
    depleted = np.sqrt(80 * si.epsilon_0 * step / (si.e * fixed))
    expected = -2 * si.e * np.pi * 16e-18 * 2e-9 * minority / (500e-9 - depleted)
    assert ionflow.solve(diode).current == near(expected, 3e-3)


@pytest.mark.parametrize("model", ["et", "thd"])
def test_joule_parabola(model):
    species, bath = {"K": (1, 2), "Cl": (-1, 2)}, {"K": 0.1, "Cl": 0.1}
    profile = ionflow.solve(
        build(species, [region("1 um")], bath, model=model, voltage="0.5 V")
    ).profiles
    peak, x = conductivity(species, bath) * 0.5**2 / (8 * 0.6), profile["x_m"] / 1e-6
    np.testing.assert_allclose(
        profile["temperature_fluid_K"] - 300, 4 * peak * x * (1 - x), atol=1e-3 * peak
    )


@pytest.mark.parametrize("model", MODELS)
def test_neutral_species_diffuses_into_an_empty_bath_with_the_flow(model):
    salt = {"K": 0.1, "Cl": 0.1}
    pore = build(SALT | {"urea": (0, 1)}, [region("1 um")], salt | {"urea": 0.5}, salt, model=model)
    solution = ionflow.solve(pore.replace({"fluid.velocity": "2 mm/s"}, voltage="0 V"))
    expected = np.pi * 4e-18 * 500 * si.N_A * 2e-3 / -np.expm1(-2)
    assert solution.species_flows["urea"] == near(expected, 1e-3)
    assert solution.species_currents["urea"] == 0
    outlet = solution.profiles["concentration_urea_M"].iloc[-1]
    choked = (
        expected
        / (np.pi * 4e-18 * 1000 * si.N_A)
        / np.sqrt(0.9 * si.k * 300 / (35 * si.atomic_mass))
    )
    assert outlet == near(choked if model == "thd" else 0, 1e-3)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("mobility", "ratios"),
    [
        ("constant", [1, 1]),
        ("constant diffusivity", [293.15 / 303.15, 293.15 / 313.15]),
        # Standard conductivities of 0.1 mol/kg KCl at 30 and 40 °C, over that at 20 °C.
        (
            {"law": "Arrhenius", "activation_energy": "14 kJ/mol"},
            [14059.2 / 11615.9, 16591.0 / 11615.9],
        ),
    ],
)
def test_mobility_laws(model, mobility, ratios):
    pore = build(SALT, [region("1 um")], {"K": 0.1, "Cl": 0.1}, model=model, mobility=mobility)
    cold, *warm = (
        ionflow.solve(pore.replace({"baths.*.temperature": f"{t} °C"})).current
        for t in (20, 30, 40)
    )
    assert list(np.array(warm) / cold) == near(
        ratios, 0.012 if isinstance(mobility, dict) else 1e-4
    )
