"""Numbers and results as people read them."""

from collections.abc import Iterable

_LARGE = {"T": 1e12, "G": 1e9, "M": 1e6, "k": 1e3}
_PREFIXES = {"": 1.0, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15, "a": 1e-18}


def prefix_for(size: float, large: bool = False) -> tuple[str, float]:
    """The SI prefix, and its factor, that puts `size` between 1 and 1000 where one can.

    Prefixes above one are used only with `large`, as for ohms and hertz.
    """
    for prefix, factor in (_LARGE | _PREFIXES if large else _PREFIXES).items():
        if abs(size) >= factor:
            return prefix, factor
    return ("a", 1e-18) if size else ("", 1.0)


def with_prefix(value: float, unit: str, large: bool = False) -> str:
    prefix, factor = prefix_for(value, large)
    return f"{value / factor:.4g} {prefix}{unit}"


def caution_lines(cautions: Iterable[str]) -> list[str]:
    return [f"Caution: {caution}" for caution in cautions]
