"""A fit says when it cannot be trusted, and only then."""

import math

import numpy as np
import pytest
from helpers import described
from synthetic import CHARGE, DIAMETER, LENGTH, SALT, SMALL_VOLTAGES, measured, said

import ionflow

UNCHARGED = described({CHARGE: None})


@pytest.fixture(scope="module")
def data():
    return measured(UNCHARGED)


def test_a_sound_fit_has_no_caution(data):
    result = ionflow.fit(UNCHARGED, data, DIAMETER)
    assert result.cautions == ()
    assert result.noise == "constant"
    assert result.rms_residual == pytest.approx(0.01 * data["current_A"].max(), rel=0.5)


@pytest.mark.parametrize(("access", "noise"), [(True, 0.01), (False, 0)])
def test_an_uncharged_pores_length_and_radius_cannot_be_separated(access, noise):
    pore = UNCHARGED.replace(access_resistance=access)
    vary = [DIAMETER, LENGTH, "voltage_offset"]
    result = ionflow.fit(pore.replace({DIAMETER: "20 nm"}), measured(pore, noise=noise), vary)
    assert said(result, f"cannot separate {DIAMETER} and {LENGTH}:")
    assert result.correlations.loc[DIAMETER, LENGTH] > 0.999
    assert list(result.table["high"][:2]) == [math.inf] * 2
    assert result.table["high"][2] < 3e-3
    assert "not determined" in str(result)


def test_one_salt_cannot_separate_size_and_charge():
    pore = described({LENGTH: "500 nm", SALT: "30 mM"}, access_resistance=False)
    result = ionflow.fit(pore, measured(pore, [-0.1, -0.05, 0.05, 0.1]), [DIAMETER, CHARGE])
    assert said(result, f"cannot separate {DIAMETER} and {CHARGE}")


def test_a_symmetric_pore_hides_the_sign_of_its_charge():
    pore = described({LENGTH: "500 nm", SALT: "1 mM"}, access_resistance=False)
    data = measured(pore, [-0.1, -0.05, 0.05, 0.1])
    result = ionflow.fit(pore, data, CHARGE)
    assert result.table["value"][0] < 0
    assert said(result, "do not tell the charge's sign")
    assert not said(ionflow.fit(pore, data, CHARGE, bounds={CHARGE: (None, 0)}), "sign")


def test_a_key_with_no_effect(data):
    result = ionflow.fit(UNCHARGED, data, [DIAMETER, "membrane.permittivity"])
    assert said(result, "do not determine membrane.permittivity")
    assert result.table["high"][0] < 10.2e-9


def test_a_value_at_its_bound(data):
    result = ionflow.fit(UNCHARGED, data, DIAMETER, bounds={DIAMETER: ("2 nm", "9 nm")})
    assert result.table["value"][0] == pytest.approx(9e-9, rel=1e-4)
    assert result.table["high"][0] == 9e-9
    assert said(result, "sits at its upper bound, 9 nm")
    assert not said(
        ionflow.fit(UNCHARGED, data, DIAMETER, bounds={DIAMETER: ("2 nm", "10.5 nm")}), "bound"
    )


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda v: 0.05 + 0 * v, "Try varying voltage_offset"),
        (lambda v: 0.3 * (v / 0.2) ** 3, "they follow the voltage"),
        (lambda v: 0.3 * (v == v[5]), "at -75 mV lies"),
        (lambda v: -10 * v, "explains little"),
    ],
)
def test_residuals_that_are_not_noise(data, fault, words):
    currents = data["current_A"] + data["current_A"].max() * fault(SMALL_VOLTAGES)
    assert said(ionflow.fit(UNCHARGED, data.assign(current_A=currents), DIAMETER), words)


@pytest.mark.parametrize("rows", [20, 5000])
def test_hysteresis_is_not_noise(rows):
    up = np.linspace(-0.2, 0.2, rows)
    voltages, random = np.append(up, up[::-1]), np.random.default_rng(0)
    lagging = voltages + np.repeat([0.005, -0.005], rows) + random.normal(0, 0.002, 2 * rows)
    currents = ionflow.solve(UNCHARGED).conductance * lagging
    result = ionflow.fit(UNCHARGED, {"voltage_V": voltages, "current_A": currents}, DIAMETER)
    assert said(result, "drift, hysteresis")


def test_noise_that_follows_the_current_is_recognized():
    exact = measured(UNCHARGED, np.geomspace(0.002, 0.2, 20), noise=0)
    noisy = exact.assign(
        current_A=np.random.default_rng(0).normal(1, 0.03, 20) * exact["current_A"]
    )
    result = ionflow.fit(UNCHARGED, noisy, DIAMETER)
    assert result.noise == "proportional to the current"
    assert result.cautions == ()


def test_conductance_against_salt_shows_a_charge_that_was_left_out():
    pore = described({LENGTH: "500 nm", CHARGE: "-3 mC/m^2"}, access_resistance=False)
    salts = [{SALT: f"{molar} M"} for molar in np.geomspace(0.01, 1, 8)]
    points = [(measured(pore.replace(s), [0.1], 0.003, n), s) for n, s in enumerate(salts)]
    assert not said(ionflow.fit(pore, points, DIAMETER), "not noise")
    result = ionflow.fit(pore.replace({CHARGE: None}), points, DIAMETER)
    assert said(result, "not noise")
    assert [panel.get_yscale() for panel in result.plot().axes] == ["log", "linear"]


def test_no_interval_without_a_point_to_spare(data):
    result = ionflow.fit(UNCHARGED, data[:1], DIAMETER)
    assert result.table[["low", "high"]].isna().all(axis=None)
    assert said(result, "no more points than parameters")
    assert result.plot().axes


def test_the_fitted_pores_own_cautions_are_passed_on(data):
    start = UNCHARGED.replace({LENGTH: "5 um"}, access_resistance=False)
    assert not ionflow.solve(start).cautions
    assert said(ionflow.fit(start, data, LENGTH), "access resistance is left out")
