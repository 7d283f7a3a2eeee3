"""A charged cylindrical pore in DEVSIM, in cylindrical coordinates, with baths and membrane.

Box method, Scharfetter-Gummel fluxes and coupled Newton, on a tensor mesh graded towards the
pore's corners. It runs in a process of its own, because DEVSIM keeps global state.
Usage: python -m benchmarks.devsim_pore CASE_JSON RATIO RESULT_FILE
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

# Lengths are in nanometres, times in nanoseconds and potentials in kT/q.
NANO = 1e-9
DEVICE = {"device": "pore"}
WATER = {**DEVICE, "region": "water"}
VALENCES = {"K": 1, "Cl": -1}
REACH = 2000  # of the baths, in radii, as in ionflow
FIRST_CELL = 0.15  # nm, times (ratio - 1)


def _graded(span: float, ratio: float) -> Array:
    """From 0 to `span`, in steps that grow by `ratio`."""
    count = int(np.ceil(np.log1p(span / FIRST_CELL) / np.log(ratio)))
    return span * np.expm1(np.arange(count + 1) * np.log(ratio)) / (ratio**count - 1)


def _make_mesh(length: float, radius: float, ratio: float) -> tuple[Array, Array]:
    far, half = _graded(REACH * radius, ratio), _graded(length / 2, ratio)
    x = np.r_[-far[:0:-1], half[:-1], length - half[::-1], length + far[1:]]
    r = np.r_[0, radius - _graded(radius, ratio)[-2::-1], radius + far[1:]]
    node = np.arange(x.size * r.size).reshape(x.size, r.size)
    solid = np.outer((x[:-1] >= 0) & (x[1:] <= length), r[:-1] >= radius)
    a, b, c, d = node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]
    elements = [np.stack([0 * a + 2, solid, *t], axis=-1).ravel() for t in ((a, b, c), (a, c, d))]
    first, last, top = far.size - 1, x.size - far.size, r.size - far.size
    wall = np.r_[node[first, :top:-1], node[first:last, top], node[last, top:]]
    for part, line in enumerate((node[0], node[-1], wall), start=2):
        ends = np.column_stack([line[:-1], line[1:]])
        elements.append(np.column_stack([np.tile([1, part], (len(ends), 1)), ends]).ravel())
    devsim.create_gmsh_mesh(
        mesh="grid",
        coordinates=np.stack(np.meshgrid(x, r, [0], indexing="ij"), axis=-1).ravel().tolist(),
        elements=np.concatenate(elements).tolist(),
        physical_names=["water", "solid", "left", "right", "wall"],
    )
    for name in ("water", "solid"):
        devsim.add_gmsh_region(mesh="grid", gmsh_name=name, region=name, material=name)
    for name in ("left", "right"):
        devsim.add_gmsh_contact(
            mesh="grid", gmsh_name=name, name=name, region="water", material="bath"
        )
    devsim.add_gmsh_interface(
        mesh="grid", gmsh_name="wall", name="wall", region0="water", region1="solid"
    )
    devsim.finalize_mesh(mesh="grid")
    devsim.create_device(mesh="grid", **DEVICE)
    return x[wall // r.size], r[wall % r.size]


def _values(name: str) -> Array:
    return np.array(devsim.get_node_model_values(name=name, **WATER))


def _flux(where: dict[str, str], name: str, formula: str, unknowns: list[str]) -> None:
    models = {f"{name}:{u}@n{n}": f"diff({formula}, {u}@n{n})" for u in unknowns for n in (0, 1)}
    for model, equation in {name: formula, **models}.items():
        devsim.edge_model(name=model, equation=equation, **where)


def _unknown(where: dict[str, str], name: str, start: float) -> None:
    devsim.node_solution(name=name, **where)
    devsim.set_node_value(name=name, value=start, **where)
    devsim.edge_from_node_model(node_model=name, **where)


def _wall_density(x: Array, r: Array, charge: float) -> None:
    """The wall's charge as a density in the boxes of its nodes."""
    steps, areas = np.hypot(np.diff(x), np.diff(r)), np.zeros(x.size)
    areas[:-1] += np.pi * steps * (3 * r[:-1] + r[1:]) / 4
    areas[1:] += np.pi * steps * (r[:-1] + 3 * r[1:]) / 4
    by_place = dict(zip(zip(x, r, strict=True), areas, strict=True))
    places = zip(_values("x"), _values("y"), strict=True)
    density = charge * np.array([by_place.get(place, 0) for place in places])
    devsim.node_solution(name="fixed", **WATER)
    devsim.set_node_values(
        name="fixed", values=(density / _values("CylindricalNodeVolume")).tolist(), **WATER
    )


def set_up(case: Case, ratio: float) -> None:
    """One cylinder, whose wall and faces have one charge, between equal baths at 300 K."""
    (pore,), salt = case.regions, case.baths.left.concentrations["K"] * NANO**3
    assert pore.radius
    wall = _make_mesh(round(pore.length / NANO, 9), round(pore.radius[0] / NANO, 9), ratio)
    devsim.set_parameter(name="raxis_variable", value="y")
    devsim.set_parameter(name="raxis_zero", value=0.0)
    devsim.set_parameter(name="node_volume_model", value="CylindricalNodeVolume")
    devsim.set_parameter(name="edge_couple_model", value="CylindricalEdgeCouple")
    devsim.set_parameter(name="bias", value=0.0)
    for region, relative in (("water", pore.permittivity), ("solid", case.membrane.permittivity)):
        where = {**DEVICE, "region": region}
        devsim.cylindrical_node_volume(**where)
        devsim.cylindrical_edge_couple(**where)
        _unknown(where, "phi", 0.0)
        permittivity = relative * VACUUM_PERMITTIVITY * THERMAL_VOLTAGE * NANO / CHARGE
        _flux(where, "flux_phi", f"{permittivity} * (phi@n0 - phi@n1) * EdgeInverseLength", ["phi"])
    _wall_density(*wall, pore.fixed_charge.amount * NANO**2)

    for name, valence in VALENCES.items():
        _unknown(WATER, name, salt)
        drop = f"({valence}) * (phi@n1 - phi@n0)"
        rate = f"{case.species[name].diffusivity / NANO} * EdgeInverseLength"
        formula = f"{rate} * (B({drop}) * {name}@n0 - B(-{drop}) * {name}@n1)"
        _flux(WATER, f"flux_{name}", formula, ["phi", name])
        devsim.equation(
            name=name,
            variable_name=name,
            edge_model=f"flux_{name}",
            variable_update="positive",
            **WATER,
        )
    for model, equation in {"charge": "Cl - K - fixed", "charge:K": "-1", "charge:Cl": "1"}.items():
        devsim.node_model(name=model, equation=equation, **WATER)
    gauss = {"name": "phi", "variable_name": "phi", "edge_model": "flux_phi"}
    devsim.equation(node_model="charge", **gauss, **WATER)
    devsim.equation(region="solid", **gauss, **DEVICE)

    joint = {**DEVICE, "interface": "wall"}
    for model, equation in {"": "phi@r0 - phi@r1", ":phi@r0": "1", ":phi@r1": "-1"}.items():
        devsim.interface_model(name=f"jump{model}", equation=equation, **joint)
    devsim.interface_equation(name="phi", interface_model="jump", type="continuous", **joint)
    for contact, bias in (("left", "bias"), ("right", "0")):
        for name, value in {"phi": bias, "K": repr(salt), "Cl": repr(salt)}.items():
            model, bath = f"{contact}_{name}", {**DEVICE, "contact": contact}
            for suffix, equation in (("", f"{name} - {value}"), (f":{name}", "1")):
                devsim.contact_node_model(name=model + suffix, equation=equation, **bath)
            devsim.contact_equation(
                name=name, node_model=model, edge_current_model=f"flux_{name}", **bath
            )


def current(case: Case) -> float:
    """One Newton solve from uniform baths, which is the quickest way that converges here."""
    devsim.set_parameter(name="bias", value=case.voltage / THERMAL_VOLTAGE)
    devsim.solve(type="dc", absolute_error=0.03, relative_error=1e30, maximum_iterations=50)
    flows = [devsim.get_contact_current(contact="left", equation=n, **DEVICE) for n in VALENCES]
    return float(CHARGE / NANO * np.dot(list(VALENCES.values()), flows))


if __name__ == "__main__":
    given, began = Case.from_dict(json.loads(sys.argv[1])), time.process_time()
    set_up(given, float(sys.argv[2]))
    result = [current(given), time.process_time() - began, _values("x").size]
    Path(sys.argv[3]).write_text(json.dumps(result))
