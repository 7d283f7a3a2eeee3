"""Turn recorded expressions into a flat list of NumPy calls on preallocated arrays."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ionflow.constants import Array
from ionflow.differentiation.expression import LEAF, SLICE, SMALLEST, Expression, Term

Call: TypeAlias = tuple[Callable[..., Any], tuple[Array, ...]]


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


class Program:
    """A plan for computing named outputs, which `bind` attaches to the arrays of one mesh.

    What depends on no unknown goes into a set-up list that need not be run at every iteration.
    Work arrays are reused as soon as their last reader has run.
    """

    def __init__(self, outputs: Mapping[Hashable, Term]) -> None:
        self._outputs = dict(outputs)
        self._terms = _in_order(outputs)
        last_reader = {
            _storage(operand).index: term.index
            for term in self._terms
            for operand in _arrays_in(term)
        }
        self._written_in_place = {
            term.index: name
            for name, term in outputs.items()
            if isinstance(term, Expression)
            and term.varies
            and term.operation not in (LEAF, SLICE)
            and term.index not in last_reader
        }
        kept = {_storage(t).index for t in outputs.values() if isinstance(t, Expression)}
        self._slot: dict[int, int] = {}
        self._slots = 0
        free: list[int] = []
        for term in self._terms:
            if term.operation in (LEAF, SLICE) or term.index in self._written_in_place:
                pass
            elif term.varies and free:
                self._slot[term.index] = free.pop()
            else:
                self._slot[term.index] = self._slots
                self._slots += 1
            owners = {_storage(x).index for x in _arrays_in(term) if x.varies} - kept
            free += [
                self._slot[owner]
                for owner in sorted(owners)
                if last_reader[owner] == term.index and owner in self._slot
            ]

    def bind(
        self, nodes: int, leaves: Mapping[Hashable, Array], targets: Mapping[Hashable, Array]
    ) -> tuple[list[Call], list[Call]]:
        """Return the set-up calls, and the calls that write each output into its target."""
        work = np.empty((self._slots, nodes))
        arrays: dict[int, Array] = {}
        setup: list[Call] = []
        loop: list[Call] = []

        def array_of(term: Term) -> Array:
            return arrays[term.index] if isinstance(term, Expression) else np.array(term)

        for term in self._terms:
            length = nodes - term.shortfall
            if term.operation == LEAF:
                arrays[term.index] = leaves[term.detail]
            elif term.operation == SLICE:
                arrays[term.index] = array_of(term.operands[0])[term.detail : term.detail + length]
            else:
                if term.index in self._slot:
                    out = work[self._slot[term.index], :length]
                else:
                    out = targets[self._written_in_place[term.index]]
                arrays[term.index] = out
                function = _FUNCTIONS.get(term.operation, term.operation)
                arguments = (*map(array_of, term.operands), out)
                (loop if term.varies else setup).append((function, arguments))
        for name, output in self._outputs.items():
            if array_of(output) is not targets[name]:
                loop.append((np.positive, (array_of(output), targets[name])))
        return setup, loop
