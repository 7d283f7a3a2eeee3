"""Synthetic measurements, and the keys that the tests of scans and fits vary."""

import numpy as np
import pandas as pd

import ionflow

DIAMETER, LENGTH, CHARGE = "regions.0.diameter", "regions.0.length", "regions.0.fixed_charge"
TIP, SALT = "regions.0.radius.0", "baths.both.concentrations.KCl"
SMALL_VOLTAGES = np.linspace(-0.2, 0.2, 17)


def measured(case, voltages=SMALL_VOLTAGES, noise=0.01, seed=1, offset=0.0):
    """`noise` is a share of the largest current."""
    currents = ionflow.sweep(case, np.asarray(voltages) - offset)["current_A"].to_numpy()
    noisy = np.random.default_rng(seed).normal(currents, noise * np.abs(currents).max())
    return pd.DataFrame({"voltage_V": voltages, "current_A": noisy})


def said(result, words):
    return [caution for caution in result.cautions if words in caution]
