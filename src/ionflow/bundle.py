"""The workflow's files and the example cases, wherever ionflow is installed."""

import os
from pathlib import Path

WORKFLOW_PARTS = ("Snakefile", "workflow", "profiles", "config", "notebooks", "envs")


def workflow_root() -> Path:
    """Inside the package when it came from a wheel, else the checkout that it is run from."""
    package = Path(__file__).parent
    bundled = package / "_replication"
    return bundled if bundled.is_dir() else package.parents[1]


def examples() -> dict[str, Path]:
    """The workflow's channels, which every run solves, and the package's, which none does."""
    folders = Path(__file__).parent / "examples", workflow_root() / "config" / "channels"
    paths = [path for folder in folders for path in folder.glob("*.yaml")]
    return {path.stem: path for path in sorted(paths, key=lambda path: path.stem)}


def locate(name_or_path: str | os.PathLike[str]) -> Path:
    """The file that a user means: their own, with or without its suffix, before an example.

    What matches nothing comes back as it is, so that reading it reports the name that was given.
    """
    given = os.fspath(name_or_path)
    for path in (given, f"{given}.yaml", f"{given}.yml"):
        if os.path.lexists(path) and not os.path.isdir(path):
            return Path(path)
    return examples().get(given, Path(given))
