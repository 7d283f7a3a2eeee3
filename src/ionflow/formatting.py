"""Numbers as people read them."""

_PREFIXES = {"": 1.0, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15, "a": 1e-18}


def prefix_for(size: float) -> tuple[str, float]:
    """The SI prefix, and its factor, that puts `size` between 1 and 1000 where one can."""
    for prefix, factor in _PREFIXES.items():
        if abs(size) >= factor:
            return prefix, factor
    return ("a", 1e-18) if size else ("", 1.0)


def with_prefix(value: float, unit: str) -> str:
    prefix, factor = prefix_for(value)
    return f"{value / factor:.4g} {prefix}{unit}"
