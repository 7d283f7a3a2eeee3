"""VTK's legacy format. NGSolve's own writer needs a file name, and writes the whole mesh."""

import re
from collections.abc import Mapping

import numpy as np

from ionflow.constants import Array

_QUADRILATERAL = 9
_VECTOR = re.compile(r"(field|current_density|velocity)_([xr])_(.*)")


def _block(heading: str, values: Array, kind: str) -> bytes:
    return f"{heading}\n".encode() + values.astype(kind).tobytes() + b"\n"


def _escaped(name: str) -> str:
    """A name is one word, in which VTK decodes %XX."""
    return "".join(chr(b) if 32 < b < 127 and b != ord("%") else f"%{b:02X}" for b in name.encode())


def legacy_file(points: Array, divisions: int, columns: Mapping[str, Array]) -> bytes:
    """Patches of `divisions` by `divisions` quadrilaterals. Columns in x and r become vectors."""
    index = np.arange(len(points)).reshape(-1, divisions + 1, divisions + 1)
    corners = [index[:, :-1, :-1], index[:, 1:, :-1], index[:, 1:, 1:], index[:, :-1, 1:]]
    cells = np.stack([np.full_like(corners[0], 4), *corners], axis=-1).reshape(-1, 5)
    flat = np.zeros(len(points))
    arrays = {}
    for name, values in columns.items():
        if not (vector := _VECTOR.fullmatch(name)):
            arrays[name] = values[:, None]
        elif vector[2] == "x":
            radial = columns[vector.expand(r"\1_r_\3")]
            arrays[vector.expand(r"\1_\3")] = np.column_stack([values, radial, flat])
    blocks = [
        b"# vtk DataFile Version 4.2\n",
        b"ionflow: x along the axis and y the radius, in nanometres\n",
        b"BINARY\nDATASET UNSTRUCTURED_GRID\n",
        _block(f"POINTS {len(points)} double", np.column_stack([points, flat]), ">f8"),
        _block(f"CELLS {len(cells)} {cells.size}", cells, ">i4"),
        _block(f"CELL_TYPES {len(cells)}", np.full(len(cells), _QUADRILATERAL), ">i4"),
        f"POINT_DATA {len(points)}\nFIELD fields {len(arrays)}\n".encode(),
    ]
    for name, values in arrays.items():
        blocks.append(
            _block(f"{_escaped(name)} {values.shape[1]} {len(points)} double", values, ">f8")
        )
    return b"".join(blocks)
