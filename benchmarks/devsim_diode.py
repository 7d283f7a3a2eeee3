"""The isothermal diode in DEVSIM: box method, Scharfetter-Gummel fluxes, coupled Newton.

It runs in a process of its own, because DEVSIM keeps global state and prints every iteration.
Usage: python -m benchmarks.devsim_diode CASE_JSON VOLTAGES_JSON RESULT_FILE
"""

import json
import sys
import time
from pathlib import Path

import devsim_openblas

devsim_openblas.configure()

import devsim  # noqa: E402
import numpy as np  # noqa: E402

from ionflow.case.schema import Case  # noqa: E402
from ionflow.constants import CHARGE, THERMAL_VOLTAGE, VACUUM_PERMITTIVITY, Array  # noqa: E402

DEVICE = {"device": "diode"}
REGION = {**DEVICE, "region": "pore"}
VALENCES = {"K": 1, "Cl": -1}
# DEVSIM stops on the size of an update. This is the loosest power of ten that gives 1e-6.
RELATIVE_UPDATE = 1e-3


def _make_mesh(nodes: Array) -> None:
    length, elements = nodes[-1], nodes.size - 1
    devsim.create_1d_mesh(mesh="line")
    for node, x in enumerate(nodes):
        devsim.add_1d_mesh_line(mesh="line", pos=x, ps=length, tag=f"node{node}")
    for name, node in (("left", 0), ("right", elements)):
        devsim.add_1d_contact(mesh="line", name=name, tag=f"node{node}", material="bath")
    devsim.add_1d_region(
        mesh="line", material="water", region="pore", tag1="node0", tag2=f"node{elements}"
    )
    devsim.finalize_mesh(mesh="line")
    devsim.create_device(mesh="line", **DEVICE)


def radius_of(case: Case) -> float:
    assert case.regions[0].radius
    return case.regions[0].radius[0]


def _edge_model(name: str, formula: str, unknowns: list[str]) -> None:
    devsim.edge_model(name=name, equation=formula, **REGION)
    for end in [f"{unknown}@n{side}" for unknown in unknowns for side in (0, 1)]:
        devsim.edge_model(name=f"{name}:{end}", equation=f"diff({formula}, {end})", **REGION)


def set_up(case: Case, nodes: Array, in_time: bool = False) -> None:
    half = case.regions[1]
    _make_mesh(nodes)
    salt, density = (
        case.baths.left.concentrations["K"],
        2 * half.fixed_charge.amount / radius_of(case),
    )
    faces = np.r_[0, (nodes[:-1] + nodes[1:]) / 2, nodes[-1]]
    fixed = density * np.diff(np.abs(faces - half.length)) / np.diff(faces)
    psi = np.arcsinh(fixed / (2 * salt))
    start = {"phi": THERMAL_VOLTAGE * psi, "K": salt * np.exp(-psi), "Cl": salt * np.exp(psi)}
    for name, values in {**start, "fixed": fixed}.items():
        devsim.node_solution(name=name, **REGION)
        devsim.set_node_values(name=name, values=values.tolist(), **REGION)
        devsim.edge_from_node_model(node_model=name, **REGION)
    devsim.set_parameter(name="bias", value=0.0)

    devsim.node_model(name="charge", equation=f"-{CHARGE} * (K - Cl + fixed)", **REGION)
    permittivity = half.permittivity * VACUUM_PERMITTIVITY
    _edge_model("flux_phi", f"{permittivity} * (phi@n0 - phi@n1) * EdgeInverseLength", ["phi"])
    devsim.equation(
        name="phi", variable_name="phi", node_model="charge", edge_model="flux_phi", **REGION
    )
    for name, valence in VALENCES.items():
        devsim.node_model(name=f"charge:{name}", equation=f"{-CHARGE * valence}", **REGION)
        step = f"({valence / THERMAL_VOLTAGE}) * (phi@n1 - phi@n0)"
        fitted = f"B({step}) * {name}@n0 - B(-{step}) * {name}@n1"
        diffusivity = case.species[name].diffusivity
        _edge_model(
            f"flux_{name}", f"{diffusivity} * EdgeInverseLength * ({fitted})", ["phi", name]
        )
        if in_time:
            devsim.node_model(name=f"held_{name}", equation=name, **REGION)
            devsim.node_model(name=f"held_{name}:{name}", equation="1", **REGION)
        devsim.equation(
            name=name,
            variable_name=name,
            time_node_model=f"held_{name}" if in_time else "",
            edge_model=f"flux_{name}",
            variable_update="positive",
            **REGION,
        )

    for contact, node in (("left", 0), ("right", -1)):
        where = {**DEVICE, "contact": contact}
        for name, values in start.items():
            bias = " - bias" if (contact, name) == ("left", "phi") else ""
            model = f"{contact}_{name}"
            devsim.contact_node_model(
                name=model, equation=f"{name} - ({float(values[node])!r}){bias}", **where
            )
            devsim.contact_node_model(name=f"{model}:{name}", equation="1", **where)
            devsim.contact_equation(
                name=name, node_model=model, edge_current_model=f"flux_{name}", **where
            )


def current_at(voltage: float, area: float) -> float:
    devsim.set_parameter(name="bias", value=voltage)
    devsim.solve(
        type="dc", absolute_error=1e30, relative_error=RELATIVE_UPDATE, maximum_iterations=50
    )
    flux = {
        name: devsim.get_contact_current(contact="left", equation=name, **DEVICE)
        for name in VALENCES
    }
    return float(CHARGE * area * sum(valence * flux[name] for name, valence in VALENCES.items()))


if __name__ == "__main__":
    diode, voltages = Case.from_dict(json.loads(sys.argv[1])), json.loads(sys.argv[2])
    cross_section = np.pi * radius_of(diode) ** 2
    set_up(diode, np.linspace(0, 2 * diode.regions[1].length, (diode.mesh.elements or 0) + 1))
    current_at(0.0, cross_section)
    began = time.perf_counter()
    currents = [current_at(voltage, cross_section) for voltage in voltages]
    Path(sys.argv[3]).write_text(json.dumps([time.perf_counter() - began, currents]))
