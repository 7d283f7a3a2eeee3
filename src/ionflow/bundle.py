"""The workflow's files, and the example cases among them, wherever ionflow is installed."""

from pathlib import Path

WORKFLOW_PARTS = ("Snakefile", "workflow", "profiles", "config", "notebooks", "envs")


def workflow_root() -> Path:
    """Inside the package when it came from a wheel, else the checkout that it is run from."""
    package = Path(__file__).parent
    bundled = package / "_replication"
    return bundled if bundled.is_dir() else package.parents[1]


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(workflow_root().glob("config/channels/*.yaml"))}
