"""The spectrum about the case's steady state."""

import numpy as np
import pandas as pd

from ionflow import Case
from ionflow.case import units
from ionflow.dynamics.spectrum import impedance

_A_DECADE = 10


def solve(case: Case, lowest: str, highest: str) -> pd.DataFrame:
    low, high = (np.log10(units.FREQUENCY.parse(end)) for end in (lowest, highest))
    table = impedance(case, np.logspace(low, high, round(_A_DECADE * abs(high - low)) + 1))
    return table.assign(voltage_V=case.voltage, capacitance_F=table.attrs["capacitance_F"])
