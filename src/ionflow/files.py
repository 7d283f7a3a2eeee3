"""Write results so that a file is either whole or absent."""

import os
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def write_files(contents: Mapping[Path, bytes | str]) -> None:
    """Write every file under a hidden name first, and rename only when all are complete."""
    staged: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            staged[path] = path.with_name(f".{uuid.uuid4().hex}.partial")
            try:
                staged[path].write_bytes(content.encode() if isinstance(content, str) else content)
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(path)) from None
        for path, temporary in staged.items():
            os.replace(temporary, path)
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


def csv_text(table: "pd.DataFrame") -> str:
    """Twelve digits are more than the solver resolves, and keep the files readable."""
    return table.to_csv(index=False, float_format="%.12g", lineterminator="\n")
