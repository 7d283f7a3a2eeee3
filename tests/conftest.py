import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import shutil

import pytest
from helpers import copy_checkout, snakemake
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A checkout, at an awkward path, after the README's command. Tests must not change it."""
    checkout = copy_checkout(tmp_path_factory.mktemp("run") / "réplica de l'article")
    snakemake(checkout, "--cores", 2)
    return checkout


@pytest.fixture
def finished_copy(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "moved", symlinks=True)


@pytest.fixture
def checkout(tmp_path):
    return copy_checkout(tmp_path / "fresh")
