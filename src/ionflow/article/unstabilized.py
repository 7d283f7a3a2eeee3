"""The channel without stabilization, where concentrations may be negative (figure 5)."""

from dataclasses import replace

import numpy as np

from ionflow.constants import Array
from ionflow.discretization.dmh import condense
from ionflow.solvers.newton import Newton
from ionflow.solvers.problem import Problem
from ionflow.solvers.system import System


def transport_step(stabilized: Problem) -> list[Array]:
    """Concentrations by central differences, in the stabilized solution's field and temperatures.

    This is step 2 of the Gummel map, with the inertial term held, so it is linear.
    """
    nodes, concentrations = stabilized.nodes, []
    for stream in stabilized.streams():
        conductance, advection = stream.advection_diffusion()
        diffusion, velocity = conductance * np.diff(nodes), conductance * advection
        elements = condense(nodes, diffusion=diffusion, velocity=velocity, stabilization="none")
        concentrations.append(elements.solve(*stream.concentration()[[0, -1]]).nodal)
    return concentrations


def self_consistent(stabilized: Problem) -> Problem | None:
    """All equations unstabilized and solved together, if Newton's method finds a solution."""
    model = replace(stabilized.model, stabilization="none")
    problem = Problem(replace(stabilized.channel, model=model), stabilized.nodes)
    problem.impose(stabilized.forcing)
    problem.state[:] = stabilized.state
    problem.state[model.concentration_rows] = np.exp(stabilized.state[model.concentration_rows])
    with np.errstate(all="ignore"):
        return problem if Newton(System(problem), most_iterations=200)() else None
