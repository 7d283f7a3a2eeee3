"""Meshes for a channel: uniform, graded from its geometry, or refined from a solution."""

from itertools import pairwise

import numpy as np

from ionflow.constants import CHARGE, MOLAR, THERMAL_VOLTAGE, Array
from ionflow.discretization.mesh import (
    apportion,
    average,
    difference,
    equidistribute,
    subdivide_smoothly,
)
from ionflow.physics.models import POTENTIAL
from ionflow.solvers.problem import Channel, Problem

_EVEN_SHARE = 6.0  # a region's interior weighs as much as this many e-folds of grading
_ELEMENTS_PER_E_FOLD = 2.0
_MOST_PARTS = 4
_FINEST = 1e-11  # of the channel's length; finer elements would feel the round-off of x


def uniform_mesh(channel: Channel, elements: int) -> Array:
    return _with_baths(channel, np.linspace(0, channel.geometry.length, elements + 1), elements)


def _with_baths(channel: Channel, pore: Array, elements: int | None) -> Array:
    """Add nodes that grow apart geometrically from each mouth. `elements` is the pore's count."""
    geometry = channel.geometry
    if not geometry.has_baths:
        return pore
    lengths, widths = difference(geometry.edges), _layer_widths(channel)
    offsets = []
    for bath, junction in ((0, 1), (-1, -2)):
        mouth = geometry.section(geometry.edges[junction], np.array(bath % lengths.size))
        first = min(widths[junction], mouth.half_height, mouth.half_width)
        e_folds = np.log1p(lengths[bath] / first)
        count = max(int(_ELEMENTS_PER_E_FOLD * e_folds), (elements or 0) // 4)
        offsets.append(first * np.expm1(np.linspace(0, e_folds, count + 1)[1:-1]))
    left, right = -offsets[0][::-1], geometry.length + offsets[1]
    return np.concatenate([geometry.edges[:1], left, pore, right, geometry.edges[-1:]])


def _layer_widths(channel: Channel) -> Array:
    """The thinnest layer to expect at each junction and mouth: the shorter Debye length."""
    geometry, electrolyte = channel.geometry, channel.model.electrolyte
    valences, edges = electrolyte.valences, geometry.edges
    salt = (channel.forcing.concentrations @ valences**2).max()
    regions = np.arange(edges.size - 1)
    ends = np.array([edges[:-1], edges[1:]])
    charge = np.abs(geometry.fixed_density(ends, regions))
    if geometry.lining:
        section = geometry.section(ends, regions)
        protons = channel.forcing.concentrations[:, electrolyte.proton] / MOLAR
        charge += geometry.lining.most_charge(np.log(protons)) * section.perimeter / section.area
    screening = salt + np.abs(valences).max() * charge
    debye = np.sqrt(geometry.permittivities * THERMAL_VOLTAGE / CHARGE / np.maximum(screening, 1))
    widths = np.minimum(debye, difference(edges))
    return np.minimum(np.append(widths[0], np.inf), np.insert(widths[1], 0, np.inf))


def graded_mesh(channel: Channel, elements: int | None = None) -> Array:
    """Return nodes on every junction that grow apart geometrically from it, and from a cone's tip.

    With no count given, this is the coarse mesh on which refinement starts.
    """
    geometry, widths = channel.geometry, _layer_widths(channel)
    samples, measures = [], []
    for region in geometry.pore_regions:
        length = geometry.edges[region + 1] - geometry.edges[region]
        left, right = widths[region : region + 2]
        near = np.geomspace(min(left, right) / 100, length / 2, 200)
        offset = np.concatenate([[0], near, length - near[-2::-1], [length]])
        x = geometry.edges[region] + offset
        radius = geometry.radius(x, np.array(region))
        measure = np.log1p(offset / left) - np.log1p((length - offset) / right)
        measure += _EVEN_SHARE * offset / length + 2 * np.abs(np.log(radius / radius[0]))
        samples.append(x)
        measures.append(measure)
    weights = np.array([measure[-1] - measure[0] for measure in measures])
    counts = apportion(weights, elements or int(_ELEMENTS_PER_E_FOLD * weights.sum()))
    pieces = [equidistribute(*piece)[:-1] for piece in zip(samples, measures, counts, strict=True)]
    return _with_baths(channel, np.concatenate([*pieces, [geometry.length]]), elements)


def _bending(values: Array, weights: Array) -> Array:
    """h² |u''| by element, where weight·Δu is the flux that is continuous at junctions."""
    jumps = np.abs(difference(weights * difference(values))) / average(weights)
    padded = np.concatenate([jumps[:1], jumps, jumps[-1:]])
    return np.maximum(padded[1:], padded[:-1])


def parts_needed(problem: Problem, most: int = _MOST_PARTS) -> Array:
    """Into how many parts each element should be cut, for the layers that the solution shows.

    Scharfetter-Gummel fluxes are exact in a uniform field, so what must be resolved is the
    bending of the potential, its change and that of the mobile charge wherever the ions screen,
    and the change of each temperature.
    """
    model, cells, fields = problem.model, problem.cells, problem.fields()
    demands = [np.sqrt(_bending(problem.state[POTENTIAL], cells.capacitance)) / 0.5]
    screening = model.electrolyte.valences**2 @ np.array(fields.concentrations)
    h = difference(problem.nodes)
    negligible = cells.capacitance * THERMAL_VOLTAGE / (CHARGE * cells.area * h)
    demands.append(
        np.abs(np.log((screening[1:] + negligible) / (screening[:-1] + negligible))) / 0.3
    )
    # Past a Péclet number of 1 the fluxes are upwind, and only first-order where the ions screen.
    drift = np.abs(model.electrolyte.valences).max() * np.abs(difference(problem.state[POTENTIAL]))
    demands.append(np.where(average(screening) > negligible, drift, 0))
    for row in model.temperature_rows:
        log_temperature = problem.state[row]
        demands.append(
            np.abs(difference(log_temperature)) / (0.15 * np.ptp(log_temperature) + 1e-5)
        )
    parts = np.ceil(np.max(demands, axis=0)).clip(1, most).astype(int)
    reach = np.maximum(np.abs(problem.nodes[1:]), problem.channel.geometry.length)
    return np.where(h > _FINEST * reach, parts, 1)


def sharpened_at_edges(problem: Problem) -> Array:
    """More nodes that close in on each region's ends, where a jump starts a layer of no width."""
    nodes = problem.nodes
    geometry, shares = problem.channel.geometry, 0.5 ** np.arange(1, 6)[:, None]
    regions = np.array(geometry.pore_regions)
    starts, ends = (nodes.searchsorted(geometry.edges[regions + side]) for side in (0, 1))
    after = nodes[starts] + shares * (nodes[starts + 1] - nodes[starts])
    before = nodes[ends] - shares * (nodes[ends] - nodes[ends - 1])
    return np.union1d(nodes, [after, before])


def with_pairs_cut(problem: Problem, parts: int) -> Array:
    """A mesh of the same grading and junctions, with `parts` elements for every two."""
    nodes, geometry = problem.nodes, problem.channel.geometry
    junctions = nodes.searchsorted(geometry.edges[1:-1])
    pieces = []
    for first, last in pairwise([0, *junctions, problem.elements]):
        ends_of_pairs = np.linspace(first, last, (last - first + 1) // 2 + 1)
        pairs = np.interp(ends_of_pairs, np.arange(nodes.size), nodes)
        pieces.append(subdivide_smoothly(pairs, parts)[:-1])
    return np.concatenate([*pieces, nodes[-1:]])
