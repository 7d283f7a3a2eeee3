"""Operations on a one-dimensional mesh, which is an increasing array of nodes."""

import numpy as np

from ionflow.constants import Array


def difference(values: Array) -> Array:
    return values[1:] - values[:-1]


def average(values: Array) -> Array:
    return (values[1:] + values[:-1]) / 2


def subdivide(values: Array, parts: Array | int) -> Array:
    """Split each element into equal parts, interpolating linearly along the last axis."""
    counts = np.broadcast_to(parts, values.shape[-1] - 1)
    element = np.repeat(np.arange(counts.size), counts)
    fraction = (np.arange(element.size) - (np.cumsum(counts) - counts)[element]) / counts[element]
    start = values[..., element]
    inner = start + fraction * (values[..., element + 1] - start)
    return np.concatenate([inner, values[..., -1:]], axis=-1)


def subdivide_smoothly(nodes: Array, parts: int) -> Array:
    """Split each element into parts that grow as the elements around it do."""
    lengths = difference(nodes)
    growth = np.gradient(np.log(lengths)) if lengths.size > 1 else np.zeros(1)
    sizes = np.exp(np.outer(growth, np.arange(parts) / parts))
    starts = (sizes.cumsum(axis=1) - sizes) / sizes.sum(axis=1, keepdims=True)
    return np.append(nodes[:-1, None] + lengths[:, None] * starts, nodes[-1])


def equidistribute(samples: Array, measure: Array, elements: int) -> Array:
    """Return nodes that cut `measure`, an increasing function on `samples`, into equal shares."""
    return np.interp(np.linspace(measure[0], measure[-1], elements + 1), measure, samples)


def apportion(weights: Array, total: int) -> Array:
    """Share out `total` elements by weight, at least one to each share."""
    spare = total - weights.size
    marks = np.round(np.cumsum(weights) / weights.sum() * spare).astype(int)
    return 1 + np.diff(marks, prepend=0)
