"""Against cases/expected.csv: mesh-converged values from an independent box-method solver."""

import pandas as pd
import pytest
from helpers import CASES, MODELS, case

import ionflow
from benchmarks.random_pores import random_pore
from benchmarks.robustness import trial

EXPECTED = pd.read_csv(CASES / "expected.csv", index_col="case")


@pytest.mark.parametrize(("name", "tolerance"), [("gramicidin", 3e-3), ("bipolar_diode", 1e-2)])
def test_the_articles_200_elements(name, tolerance):
    solution = ionflow.solve(case(name))
    assert solution.elements == 200
    assert solution.error_estimate is None
    assert solution.current == pytest.approx(EXPECTED["current_A"][name], rel=tolerance, abs=0)


@pytest.mark.parametrize("name", EXPECTED.index)
def test_automatic_mesh(name):
    solution, expected = ionflow.solve(case(name).replace(mesh=None)), EXPECTED.loc[name]
    error = abs(solution.current / expected["current_A"] - 1)
    assert error < 2e-3
    assert error / 3 < solution.error_estimate <= 1e-3
    if solution.case.model != "pnp":
        peaks = solution.peak_temperatures
        for ours, column in (
            (next(iter(peaks.values())), "peak_first_species_K"),
            (peaks["fluid"], "peak_fluid_K"),
        ):
            assert ours == pytest.approx(
                expected[column], abs=max(0.01, (expected[column] - 300) / 100)
            )


@pytest.mark.parametrize("setting", [{"tolerance": 1e-6}, {"mesh": {"tolerance": 1e-6}}])
def test_a_tighter_tolerance_is_met(setting):
    solution = ionflow.solve(case("k_channel").replace(setting))
    assert solution.error_estimate <= 1e-6
    assert solution.current == pytest.approx(EXPECTED["current_A"]["k_channel"], rel=5e-6, abs=0)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("name", "voltage"),
    [("gramicidin", "0.1 V"), ("bipolar_diode", "1 V"), ("bipolar_diode", "-1 V")],
)
def test_gummel_agrees_with_newton(name, voltage, model):
    channel = case(name).replace(model=model, voltage=voltage)
    newton, gummel = ionflow.solve(channel), ionflow.solve(channel, method="gummel")
    assert gummel.current == pytest.approx(newton.current, rel=1e-6, abs=0)
    assert gummel.conductance == pytest.approx(newton.conductance, rel=1e-4, abs=0)


def test_a_slice_of_the_random_pores():
    trials = pd.DataFrame([trial(index, random_pore) for index in range(18) if index % 3 < 2])
    assert trials["converged"].all()
    assert trials["estimate_holds"].all()


def test_a_slice_of_the_random_benchmark():
    trials = pd.DataFrame([trial(index) for index in range(45)])
    assert trials[trials["model"] != "thd"]["converged"].all()
    assert trials[trials["model"] == "thd"]["converged"].mean() > 0.7
    assert trials[trials["converged"]]["estimate_holds"].mean() >= 0.95
