"""A dictionary that cannot change, so that a validated case stays valid and can be hashed."""

from typing import Any, NoReturn, Self, TypeVar

from pydantic import AfterValidator, Field

K = TypeVar("K")
V = TypeVar("V")


class FrozenDict(dict[K, V]):
    """Still a `dict`, for code that tests for one or writes it as JSON."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("a case cannot be changed; case.replace({key: value}) makes a changed copy")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type[Self], tuple[dict[K, V]]]:
        return type(self), (dict(self),)


FROZEN = AfterValidator(lambda mapping: FrozenDict(mapping))
EMPTY: Any = Field(default_factory=FrozenDict)
