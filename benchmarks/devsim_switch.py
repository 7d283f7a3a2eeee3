"""The diode's step in DEVSIM's transient solver, by TR-BDF2 with given steps.

Usage: python -m benchmarks.devsim_switch CASE_JSON NODES_JSON TIMES_JSON RESULT_FILE
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.devsim_diode import (
    REGION,
    RELATIVE_UPDATE,
    VALENCES,
    current_at,
    devsim,
    radius_of,
    set_up,
)
from ionflow.case.schema import Case
from ionflow.constants import CHARGE, Array

_GAMMA = 2 - np.sqrt(2)


def _solve(kind: str, **options: float) -> None:
    limits = {"absolute_error": 1e30, "charge_error": 1e30, "maximum_iterations": 50}
    devsim.solve(type=f"transient_{kind}", relative_error=RELATIVE_UPDATE, **limits, **options)


def _current_density(nodes: Array) -> float:
    """At a held voltage, the mean of the ionic current over the length is the total current."""
    fluxes = sum(
        valence * np.array(devsim.get_edge_model_values(name=f"flux_{name}", **REGION))
        for name, valence in VALENCES.items()
    )
    return float(CHARGE * np.average(fluxes, weights=np.diff(nodes)))


def follow(case: Case, nodes: Array, times: Array) -> tuple[float, list[float]]:
    """The seconds from the steady state on, and the current at each time."""
    assert case.stimulus
    assert case.stimulus.voltage
    area = np.pi * radius_of(case) ** 2
    set_up(case, nodes, in_time=True)
    for voltage in np.linspace(0, case.voltage, 21):
        current_at(voltage, area)
    began = time.process_time()
    _solve("dc")
    devsim.set_parameter(name="bias", value=case.stimulus.voltage.step)
    _solve("bdf1", tdelta=times[0])
    currents = [area * _current_density(nodes)]
    for step in np.diff(times):
        _solve("tr", tdelta=step, gamma=_GAMMA)
        _solve("bdf2", tdelta=step, gamma=_GAMMA)
        currents.append(area * _current_density(nodes))
    return time.process_time() - began, currents


if __name__ == "__main__":
    keys, mesh, instants = map(json.loads, sys.argv[1:4])
    try:
        outcome = follow(Case.from_dict(keys), np.array(mesh), np.array(instants))
    except devsim.error:
        outcome = (np.nan, [np.nan] * len(instants))
    Path(sys.argv[4]).write_text(json.dumps(outcome))
