"""The state at any time of a finished trace, stepped to again from the checkpoint before it."""

from dataclasses import dataclass, replace

import numpy as np

from ionflow.constants import Array
from ionflow.dynamics.recording import Checkpoint, failure
from ionflow.dynamics.schedule import Schedule, snapped
from ionflow.dynamics.stepping import StalledError, Stepper
from ionflow.solvers.problem import Channel, Problem


@dataclass(frozen=True, eq=False)
class Replay:
    channel: Channel
    nodes: Array
    schedule: Schedule
    tolerance: float
    checkpoints: list[Checkpoint]

    def restore(self, checkpoint: Checkpoint) -> Problem:
        problem = Problem(self.channel, self.nodes)
        voltage, temperatures = float(checkpoint.drives[0]), checkpoint.drives[1:]
        problem.impose(replace(self.channel.forcing, voltage=voltage, temperatures=temperatures))
        problem.state[:] = checkpoint.state
        return problem

    def at(self, time: float) -> Problem:
        schedule, pieces = self.schedule, self.schedule.pieces
        time = snapped(np.array([time]), pieces).item()
        last = next(index for index, piece in enumerate(pieces) if time <= piece.end)
        wait = time - pieces[last].start
        origin = [c for c in self.checkpoints if (c.piece, c.elapsed) <= (last, wait)][-1]
        problem = self.restore(origin)
        stepper = Stepper(problem, self.tolerance, schedule.strength, schedule.earliest)
        for index in range(origin.piece, last + 1):
            since = origin.elapsed if index == origin.piece else 0.0
            until = wait if index == last else pieces[index].length
            if until - since <= 1e-12 * until:
                continue
            try:
                with np.errstate(all="ignore"):
                    for _ in stepper.follow(pieces[index], since, until):
                        pass
            except StalledError:
                raise failure(stepper, pieces[index], pieces[-1].end) from None
        return problem
