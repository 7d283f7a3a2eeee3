"""Fits of a cone's tip radius and wall charge to synthetic data: their speed, and their honesty."""

import itertools
import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

import ionflow
from benchmarks.common import ROOT, show
from ionflow.analysis.fitting import Fit
from ionflow.case.schema import Case
from ionflow.constants import CHARGE, Array

SEED = 20_261_231  # the fit was developed on other seeds
DATA_SETS = 200
RADIUS, CHARGE_KEY = "regions.0.radius.0", "regions.0.fixed_charge"
TRUTH = np.array([3e-9, -CHARGE * 1e18])
VOLTAGES = np.linspace(-1, 1, 17)
RECORDED_ROWS = 100_000


def cone() -> Case:
    return ionflow.load_case(ROOT / "tests" / "cases" / "conical_pore.yaml").replace(mesh=None)


def with_real_salt() -> Case:
    bath = {"temperature": "25 °C", "concentrations": {"KCl": "0.1 M"}}
    return cone().replace(species=None, baths={"both": bath}, access_resistance=True)


def wrong_starts(truth: Case) -> Iterator[Case]:
    """A factor of 3 off in radius and 10 in charge, in each direction in turn."""
    corners = itertools.product(("1 nm", "9 nm"), ("-0.1 e/nm^2", "-10 e/nm^2"))
    return itertools.cycle([truth.replace({RADIUS: r, CHARGE_KEY: q}) for r, q in corners])


def exact_currents(truth: Case, voltages: Array) -> Array:
    """On a far finer mesh than the fit's, so that the fit's own mesh error counts against it."""
    return ionflow.sweep(truth.replace(tolerance=1e-5), voltages)["current_A"].to_numpy()


def timed_fit(start: Case, voltages: Array, currents: Array) -> tuple[Fit, float]:
    data = pd.DataFrame({"voltage_V": voltages, "current_A": currents})
    began = time.process_time()
    result = ionflow.fit(start, data, [RADIUS, CHARGE_KEY])
    return result, time.process_time() - began


def coverage(truth: Case, proportional: bool, seed: int, count: int) -> list[object]:
    exact, random = exact_currents(truth, VOLTAGES), np.random.default_rng(seed)
    deviation = 0.02 * np.abs(exact) if proportional else 0.01 * np.abs(exact).max()
    covered, alarms, doubts, durations = [], [], [], []
    for start in itertools.islice(wrong_starts(truth), count):
        result, duration = timed_fit(start, VOLTAGES, random.normal(exact, deviation))
        covered.append((result.table["low"] <= TRUTH) & (result.table["high"] >= TRUTH))
        alarms.append(any("not noise" in caution for caution in result.cautions))
        doubts.append(any("cannot be ruled out" in caution for caution in result.cautions))
        durations.append(duration)
    shares = [*np.mean(covered, axis=0), np.mean(alarms), np.mean(doubts)]
    return [*(f"{100 * s:.1f} %" for s in shares), float(np.median(durations)), max(durations)]


def recording(seed: int) -> list[object]:
    """Ten triangular sweeps, with noise of 5 % that an amplifier's filter has smoothed."""
    truth, random = cone(), np.random.default_rng(seed)
    voltages = 2 * np.abs(np.linspace(0, 20, RECORDED_ROWS) % 2 - 1) - 1
    grid = np.linspace(-1, 1, 401)
    exact = np.interp(voltages, grid, exact_currents(truth, grid))
    noise = np.convolve(random.normal(size=RECORDED_ROWS), np.ones(10) / np.sqrt(10), "same")
    currents = exact + 0.05 * np.abs(exact).max() * noise
    result, duration = timed_fit(next(wrong_starts(truth)), voltages, currents)
    errors = result.table["value"] / TRUTH - 1
    widths = (result.table["high"] - result.table["low"]) / 2 / np.abs(TRUTH)
    pairs = zip(errors, widths, strict=True)
    return [*(f"{100 * e:+.1f} ± {100 * w:.1f} %" for e, w in pairs), duration]


def main(seed: int = SEED, count: int = DATA_SETS) -> None:
    studies = [
        ("ideal ions", cone(), "constant", count),
        ("real KCl, with baths", with_real_salt(), "constant", count // 2),
        ("ideal ions", cone(), "proportional", count // 2),
    ]
    rows = [
        [name, noise, sets, *coverage(truth, noise != "constant", seed + index, sets)]
        for index, (name, truth, noise, sets) in enumerate(studies)
    ]
    shares = ["radius covered", "charge covered", "“not noise”", "a second pore"]
    columns = ["cone", "noise", "data sets", *shares, "median CPU s", "longest CPU s"]
    show("Fits to 17 noisy points", columns, rows)
    columns = ["radius: error, interval", "charge: error, interval", "CPU s"]
    show(f"A recording of {RECORDED_ROWS:,} rows", columns, [recording(seed)])
