"""What an amplifier and a thermometer would read on a channel that changes in time."""

import numpy as np

from ionflow.constants import BOLTZMANN, CHARGE, REFERENCE_TEMPERATURE, Array
from ionflow.discretization.mesh import difference
from ionflow.solvers.problem import Problem


class Observables:
    """Reads currents from a problem's flows.

    Ionic plus displacement current is the same in every element. Weighted by 1/capacitance, the
    displacement currents add up to C d(Δφ)/dt between the ends, so no field is differenced in time.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, model = problem, problem.model
        self.flow_rows = slice(model.flow_rows.start, model.flow_rows.stop)
        self.charges = CHARGE * model.electrolyte.valences
        self.capacitance = float(1 / (1 / problem.cells.capacitance).sum())
        self.shares = self.capacitance / problem.cells.capacitance
        self.pore = slice(*problem.channel.geometry.pore(problem.nodes).indices(problem.nodes.size))
        first, last = self.pore.start, self.pore.stop - 1
        self._weights = np.stack([self.shares, self._at(first), self._at(last)], axis=1)

    def _at(self, node: int) -> Array:
        """Weights that give the flow past a node, whose cell stores on both sides of it."""
        problem = self._problem
        sides = [e for e in (node - 1, node) if 0 <= e < problem.elements]
        weights = np.zeros(problem.elements)
        weights[sides] = 1 / (problem.cells.area * difference(problem.nodes))[sides]
        return np.asarray(weights / weights.sum())

    def ionic_current(self, state: Array) -> Array:
        """The weighted mean over the elements, for a state or a small change of one."""
        return np.asarray(self.charges @ (state[self.flow_rows, :-1] @ self.shares))

    def mouth_flows(self) -> Array:
        """Particles per second, by species and mouth."""
        return np.asarray(self._problem.state[self.flow_rows, :-1] @ self._weights[:, 1:])

    def charging(self) -> Array:
        """C d(Δφ)/dt for a unit rate of each drive; built-in potentials grow with temperature."""
        problem = self._problem
        forcing = problem.forcing
        left, right = problem.channel.mouth_values(forcing)[0] / forcing.temperatures
        _, left_electrode, right_electrode = forcing.electrodes
        return self.capacitance * np.array([1, left - left_electrode, -right - right_electrode])

    def peak_temperatures(self, logs: Array | None = None) -> Array:
        """In the pore: of the water and, in vTHD, of each species. PNP has none.

        `logs` stands in for the state's rows of temperature, and may have a first axis of times.
        """
        if logs is None:
            logs = self._problem.state[self._problem.model.temperature_rows]
        return np.asarray(REFERENCE_TEMPERATURE * np.exp(logs[..., self.pore].max(axis=-1)))

    def relaxation_time(self) -> float:
        """The shortest ε/σ along the channel: nothing electrical is faster."""
        problem = self._problem
        conductance = sum(
            flux.charge**2
            * flux.conductance()
            * np.minimum(*flux.end_concentrations())
            / (BOLTZMANN * problem.forcing.temperatures.mean())
            for flux in problem.fluxes()
        )
        return float(1 / max(np.max(conductance / problem.cells.capacitance), 1e-9))
