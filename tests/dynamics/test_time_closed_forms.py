"""Responses in time that are known exactly."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import MODELS, build, region
from stepping_by_hand import only_piece, stepper_for

import ionflow
from ionflow.constants import BOLTZMANN, CHARGE, MOLAR, VACUUM_PERMITTIVITY

LENGTH, AREA, DIFFUSIVITY, MOLARITY = 100e-9, np.pi * 4e-18, 2e-9, 0.01
RESISTANCE = LENGTH * BOLTZMANN * 300 / (2 * CHARGE**2 * DIFFUSIVITY * MOLARITY * MOLAR * AREA)
CAPACITANCE = 80 * VACUUM_PERMITTIVITY * AREA / LENGTH
ODD = np.arange(1, 400, 2)[:, None]


def uncharged(**keys):
    salt = {"K": MOLARITY, "Cl": MOLARITY}
    return build({"K": (1, 2), "Cl": (-1, 2)}, [region("100 nm")], salt, voltage="0 V", **keys)


@pytest.mark.parametrize("model", MODELS)
def test_an_uncharged_pores_spectrum_is_r_parallel_to_c(model):
    table = ionflow.impedance(uncharged(model=model))
    expected = 1 / (1 / RESISTANCE + 2j * np.pi * table["frequency_Hz"] * CAPACITANCE)
    assert np.abs((table["real_ohm"] + 1j * table["imaginary_ohm"]) / expected - 1).max() < 1e-5
    # The range that was chosen for it runs from the resistor to the capacitor.
    assert table["phase_deg"].iloc[0] > -0.1
    assert table["phase_deg"].iloc[-1] < -75


@pytest.mark.parametrize("shape", ["sine", "triangle"])
def test_an_uncharged_pores_trace_is_r_parallel_to_c(shape):
    frequency, swing = 3e7, 0.05
    waveform = {shape: f"{swing} V", "frequency": f"{frequency} Hz"}
    channel = uncharged(stimulus={"duration": f"{2 / frequency} s", "voltage": waveform})
    phases = np.arange(0.03, 2, 0.1)
    table = ionflow.simulate(channel, phases / frequency).table
    sine, cosine = np.sin(2 * np.pi * phases), np.cos(2 * np.pi * phases)
    voltage, slope = swing * sine, 2 * np.pi * frequency * swing * cosine
    if shape == "triangle":
        voltage, slope = (
            swing * np.arcsin(sine) * 2 / np.pi,
            4 * frequency * swing * np.sign(cosine),
        )
    close = {"abs": 1e-3 * swing / RESISTANCE}
    assert table["voltage_V"].to_numpy() == pytest.approx(voltage)
    assert table["displacement_current_A"].to_numpy() == pytest.approx(CAPACITANCE * slope, **close)
    expected = voltage / RESISTANCE + CAPACITANCE * slope
    assert table["current_A"].to_numpy() == pytest.approx(expected, **close)


def test_the_loop_of_r_parallel_to_c_is_an_ellipse():
    waveform = {"sine": "50 mV", "frequency": "30 MHz"}
    loop = ionflow.simulate(uncharged(stimulus={"duration": "0.1 us", "voltage": waveform})).loop
    ellipse = np.pi * 0.05 * (2 * np.pi * 3e7 * CAPACITANCE * 0.05)
    assert loop.area / ellipse == pytest.approx(1, rel=2e-3)
    assert not loop.crosses_itself


def test_a_step_in_the_baths_salt_decays_by_its_fourier_series():
    crossing = LENGTH**2 / DIFFUSIVITY
    channel = uncharged(
        mesh={"elements": 200, "spacing": "uniform"},
        stimulus={"duration": f"{crossing} s", "voltage": {"step": "0 V"}},
    )
    stepper = stepper_for(channel)
    problem, piece = stepper.problem, only_piece(channel)
    problem.impose(replace(problem.forcing, concentrations=2 * problem.forcing.concentrations))
    for since, until in [(0, 0.01), (0.01, 0.1), (0.1, 0.4)]:
        list(stepper.follow(piece, since * crossing, until * crossing))
        modes = np.sin(ODD * np.pi * problem.nodes / LENGTH) * np.exp(-((ODD * np.pi) ** 2) * until)
        expected = 2 - (4 / (np.pi * ODD) * modes).sum(axis=0)
        salt = problem.fields().concentrations[0] / (MOLARITY * MOLAR)
        assert salt == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("model", ["et", "thd"])
@pytest.mark.parametrize("capacity", [None, 4.17e6])
def test_the_waters_thermal_relaxation_time(model, capacity):
    expected = LENGTH**2 * (capacity or 1.5 * BOLTZMANN * 55.3 * MOLAR) / (np.pi**2 * 0.6)
    step = {"step": "301 K"}
    channel = uncharged(
        model=model,
        fluid={"heat_capacity": f"{capacity} J/m^3/K"} if capacity else {},
        stimulus={"duration": f"{4 * expected} s", "left_temperature": step}
        | {"right_temperature": step},
    )
    trace = ionflow.simulate(channel)
    early, late = (301 - trace.profiles(n * expected)["temperature_fluid_K"].min() for n in (2, 3))
    assert 1 / np.log(early / late) == pytest.approx(1, rel=5e-3)
    assert early == pytest.approx(4 / np.pi * np.exp(-2), rel=5e-3)


def test_a_peak_temperature_is_right_where_it_passes_from_one_place_to_another():
    """The hot end is cooled, and the peak falls until the other bath is the hottest place."""
    crossing = LENGTH**2 * 1.5 * BOLTZMANN * 55.3 * MOLAR / 0.6
    stimulus = {"duration": f"{crossing} s", "left_temperature": {"step": "300 K"}}
    baths = {"baths.left.temperature": "360 K", "baths.right.temperature": "310 K"}
    channel = uncharged(model="et", mesh={"elements": 40}, stimulus=stimulus).replace(baths)
    trace = ionflow.simulate(channel, np.linspace(0, crossing, 2001))
    peaks = trace.table["peak_temperature_fluid_K"]
    assert peaks.iloc[0] == pytest.approx(360)
    assert peaks.min() == pytest.approx(310, abs=1e-9)
    assert peaks.diff().max() < 1e-9
