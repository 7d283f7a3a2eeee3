"""Turn recorded expressions into a flat list of NumPy calls on preallocated arrays."""

import itertools
from collections.abc import Callable, Hashable, Mapping
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ionflow.constants import Array
from ionflow.differentiation.expression import LEAF, SLICE, SMALLEST, Expression, Term

Call: TypeAlias = tuple[Callable[..., Any], tuple[Array, ...]]
_Step: TypeAlias = tuple[Callable[..., Any], Callable[[list[Array]], Any]]
_WORK, _TARGET, _NUMBER = "work", "target", "number"


class Place(NamedTuple):
    """Where an array lives: in a leaf, a row of the work array or a target; or it is a number."""

    kind: str
    name: Hashable
    start: int = 0
    shortfall: int = 0


def run(calls: list[Call]) -> None:
    for function, arguments in calls:
        function(*arguments)


def _smallest(values: Array, out: Array) -> None:
    out.fill(values[values.argmin()])


def _maximum(first: Array, second: Array, out: Array) -> None:
    np.maximum(first, second, out=out)  # unlike the other ufuncs, wants `out` by name


_FUNCTIONS: dict[Any, Callable[..., Any]] = {SMALLEST: _smallest, np.maximum: _maximum}


def _storage(term: Expression) -> Expression:
    """The expression that owns the memory which `term` is a view of."""
    while term.operation == SLICE:
        term = _arrays_in(term)[0]
    return term


def _arrays_in(term: Expression) -> list[Expression]:
    return [operand for operand in term.operands if isinstance(operand, Expression)]


def _in_order(outputs: Mapping[Hashable, Term]) -> list[Expression]:
    """Everything the outputs need, operands first; depth first keeps few arrays alive."""
    ordered: dict[int, Expression] = {}

    def visit(term: Expression) -> None:
        if term.index not in ordered:
            for operand in _arrays_in(term):
                visit(operand)
            ordered[term.index] = term

    for output in outputs.values():
        if isinstance(output, Expression):
            visit(output)
    return list(ordered.values())


def _assign_slots(terms: list[Expression], outputs: Mapping[Hashable, Term]) -> dict[int, Place]:
    """Give each computed term its memory: its output's target, or a row of the work array.

    A row is reused as soon as its last reader has run.
    """
    last_reader = {_storage(x).index: term.index for term in terms for x in _arrays_in(term)}
    results = {term.index: name for name, term in outputs.items() if isinstance(term, Expression)}
    kept = {_storage(term).index for term in outputs.values() if isinstance(term, Expression)}
    places: dict[int, Place] = {}
    free: list[Hashable] = []
    rows = itertools.count()
    for term in terms:
        if term.operation == LEAF:
            places[term.index] = Place(LEAF, term.detail, 0, term.shortfall)
        elif term.operation == SLICE:
            whole = places[_arrays_in(term)[0].index]
            places[term.index] = whole._replace(
                start=whole.start + term.detail, shortfall=term.shortfall
            )
        elif term.varies and term.index in results and term.index not in last_reader:
            places[term.index] = Place(_TARGET, results[term.index], 0, term.shortfall)
        else:
            row = free.pop() if term.varies and free else next(rows)
            places[term.index] = Place(_WORK, row, 0, term.shortfall)
        read = {_storage(x).index for x in _arrays_in(term) if x.varies} - kept
        done = [places[index] for index in sorted(read) if last_reader[index] == term.index]
        free += [place.name for place in done if place.kind == _WORK]
    return places


class Program:
    """A plan for computing named outputs, which `bind` attaches to the arrays of one mesh.

    What depends on no unknown goes into a set-up list that need not be run at every iteration.
    """

    def __init__(self, outputs: Mapping[Hashable, Term]) -> None:
        terms = _in_order(outputs)
        places = _assign_slots(terms, outputs)
        self._places: dict[Place, int] = {}
        self._setup: list[_Step] = []
        self._loop: list[_Step] = []

        def place_of(term: Term) -> Place:
            return places[term.index] if isinstance(term, Expression) else Place(_NUMBER, term)

        for term in terms:
            if term.operation not in (LEAF, SLICE):
                function = _FUNCTIONS.get(term.operation, term.operation)
                step = self._step(function, [*map(place_of, term.operands), places[term.index]])
                (self._loop if term.varies else self._setup).append(step)
        for name, output in outputs.items():
            if place_of(output)[:2] != (_TARGET, name):
                self._loop.append(self._step(np.positive, [place_of(output), Place(_TARGET, name)]))
        self._rows = len({place.name for place in self._places if place.kind == _WORK})

    def _step(self, function: Callable[..., Any], arguments: list[Place]) -> _Step:
        numbers = [self._places.setdefault(place, len(self._places)) for place in arguments]
        return function, itemgetter(*numbers)

    def bind(
        self, nodes: int, leaves: Mapping[Hashable, Array], targets: Mapping[Hashable, Array]
    ) -> tuple[list[Call], list[Call]]:
        """Return the set-up calls, and the calls that write each output into its target."""
        memory: dict[str, Any] = {LEAF: leaves, _WORK: np.empty((self._rows, nodes))}

        def array_at(place: Place) -> Array:
            if place.kind == _NUMBER:
                return np.array(place.name)
            if place.kind == _TARGET:
                return targets[place.name]
            return memory[place.kind][place.name][place.start :][: nodes - place.shortfall]

        arrays = [array_at(place) for place in self._places]
        setup, loop = (
            [(f, pick(arrays)) for f, pick in steps] for steps in (self._setup, self._loop)
        )
        return setup, loop
