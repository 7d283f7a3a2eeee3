"""Traces and spectra against a separate program's: a box method with BDF2, extrapolated."""

import numpy as np
import pandas as pd
import pytest
from helpers import CASES, case, described
from stepping_by_hand import only_piece, stepper_for

import ionflow
from benchmarks.random_steps import random_step
from ionflow.dynamics import recording
from ionflow.dynamics.recording import Recorder
from ionflow.solvers.continuation import start

TRACES = pd.read_csv(CASES / "time/expected_traces.csv").groupby("case")
SPECTRA = pd.read_csv(CASES / "time/expected_impedance.csv").groupby("case")


@pytest.mark.parametrize("name", TRACES.groups)
def test_a_trace(name):
    expected, channel = TRACES.get_group(name), case(f"time/{name}")
    trace = ionflow.simulate(channel, expected["time_s"])
    assert list(trace.table["time_s"]) == pytest.approx(list(expected["time_s"]), rel=1e-12)
    scale = expected["current_A"].abs().to_numpy()
    if channel.stimulus.voltage.sine:
        scale = np.maximum(scale, scale.max() / 10)
    errors = (trace.table["current_A"].to_numpy() - expected["current_A"].to_numpy()) / scale
    assert np.abs(errors).max() < 0.005
    assert 0 < trace.error_estimate <= channel.target_error


@pytest.mark.parametrize("name", SPECTRA.groups)
def test_a_spectrum(name):
    expected = SPECTRA.get_group(name).reset_index()
    table = ionflow.impedance(case(f"time/{name}"), expected["frequency_Hz"])
    ours, theirs = (t["real_ohm"] + 1j * t["imaginary_ohm"] for t in (table, expected))
    assert np.abs(ours / theirs - 1).max() < 0.002
    assert table["error_estimate"].between(0, 1e-3).all()


def test_the_baths_many_ions_do_not_hide_a_pores_error():
    step = {"duration": "1 us", "voltage": {"step": "0.5 V"}}
    pore = described({"baths.both.concentrations.KCl": "10 mM"}, stimulus=step)
    times = np.geomspace(1e-11, 1e-6, 11)
    coarse, fine = (ionflow.simulate(pore.replace(tolerance=t), times).table for t in (1e-3, 1e-4))
    errors = np.abs(coarse["current_A"] / fine["current_A"] - 1)
    assert (errors < coarse["error_estimate"]).all()


def test_the_estimate_covers_step_and_mesh():
    channel, times = case("time/diode_switched_on"), np.geomspace(1e-9, 1e-3, 13)
    exact = ionflow.simulate(channel.replace(tolerance=2e-5), times).table["current_A"]
    for changes in ({"tolerance": 0.02}, {"mesh": {"elements": 60}}):
        table = ionflow.simulate(channel.replace(changes), times).table
        errors = np.abs(table["current_A"] / exact - 1)
        assert errors.max() > 5e-5
        assert (errors < table["error_estimate"] + 1e-5).all()


def test_a_current_that_falls_into_round_off_does_not_stall_the_steps():
    """It falls by eleven decades, to under one ion a second, beside 7 M of counter-ions."""
    trace = ionflow.simulate(random_step(10, seed=20261222).replace(tolerance=0.01))
    ends = trace.table["current_A"].abs()
    assert ends.iloc[-1] < 1e-11 * ends.max()


def test_a_junction_that_gathers_salt_converges_at_second_order():
    """The pore gathers a thousand times the baths' salt. With the first mesh's elements at its
    junctions, it takes over 4,000 elements."""
    assert ionflow.simulate(random_step(412, seed=20261224)).elements < 2000


def test_the_layers_that_a_jump_starts_at_junctions_are_resolved_from_the_first_pass():
    """Six short regions of different diffusivities. Uniform refinement needs 7,000 elements."""
    assert ionflow.simulate(random_step(247, seed=20261225)).elements < 2000


@pytest.mark.parametrize("index", [217, 243])
def test_a_small_decaying_current_does_not_trap_the_steps_at_low_order(index):
    """Trapped, the last pass takes 1,300 and 3,400 steps."""
    assert ionflow.simulate(random_step(index, seed=20261225)).steps < 600


def test_the_steps_do_not_follow_each_cell_that_a_front_empties():
    """The front crosses 2 µm and leaves 1e-12 M. Following each cell down takes 1,500 steps."""
    channel = random_step(306, seed=20261226)
    stepper = stepper_for(channel, 1e-2)
    with np.errstate(all="ignore"):
        list(stepper.follow(only_piece(channel)))
    assert stepper.steps < 800


def test_the_temperature_of_a_vanished_ion_is_left_out_and_stops_nothing():
    """The cation falls to 1e-30 M where it is hottest."""
    trace = ionflow.simulate(random_step(23, seed=20261224).replace(tolerance=0.005))
    empty = trace.table.isna().sum()
    assert list(empty[empty > 0].index) == ["peak_temperature_S0_K"]
    assert sum("peak temperature of S0 did not converge" in each for each in trace.cautions) == 1


def test_a_pass_that_is_only_for_the_ions_temperatures_may_fail(monkeypatch):
    run, finished = Recorder.run, []

    def failing_fourth(recorder, progress, scouting=False):
        if len(finished) == 3:
            raise ionflow.ConvergenceError("the fourth pass failed")
        result = run(recorder, progress, scouting)
        finished.extend([] if scouting else [result.problem.elements])
        return result

    monkeypatch.setattr(Recorder, "run", failing_fourth)
    trace = ionflow.simulate(random_step(44, seed=20261226))
    assert trace.elements == finished[-1]
    assert trace.error_estimate <= 1e-3
    assert any("did not converge" in each for each in trace.cautions)
    finished.clear()
    with pytest.raises(ionflow.ConvergenceError, match="fourth pass"):
        ionflow.simulate(random_step(213, seed=20261226))  # its current needs more passes


def test_a_trace_that_ends_far_from_its_steady_state_continues_to_it_once(monkeypatch):
    starts = []
    monkeypatch.setattr(recording, "start", lambda newton: starts.append(1) or start(newton))
    channel = random_step(9, seed=7)
    trace = ionflow.simulate(channel)
    steady = ionflow.solve(channel.replace(voltage=f"{channel.stimulus.voltage.step!r} V"))
    assert trace.steady_current / steady.current == pytest.approx(1, rel=1e-3)
    assert len(starts) == 1


def test_the_memristors_loop_is_pinched_and_a_resistors_is_not_there():
    memristor = case("time/memristor")
    trace = ionflow.simulate(memristor)
    assert trace.loop.crosses_itself
    assert trace.loop.crossings == pytest.approx([0], abs=0.05)
    assert "yes, at" in str(trace)
    assert not trace.table.filter(like="current").iloc[0].any()
    assert not [caution for caution in trace.cautions if caution.startswith("At 0 V")]
    uncharged = ionflow.simulate(memristor.replace({"regions.0.fixed_charge": None}))
    assert not uncharged.loop.crosses_itself
    assert uncharged.loop.area < 0.01 * trace.loop.area
