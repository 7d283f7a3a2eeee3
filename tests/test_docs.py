"""The manual's examples run, and its links resolve."""

import re

import pytest
from helpers import ROOT

import ionflow

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("[cr]*/README.md")]


def example(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for link in re.findall(r"\]\(([^)]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.is_file(), link
        assert not anchor or anchor in anchors(target), link


def test_the_case_file_example(tmp_path):
    (tmp_path / "pore.yaml").write_text(example("case-format.md", "yaml"), encoding="utf-8")
    assert ionflow.solve(ionflow.load_case(tmp_path / "pore.yaml")).species_currents["Ca2+"] < 0


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config").symlink_to(ROOT / "config")
    names = {}
    exec(example("python.md", "python"), names)
    assert list(names["curve"]["voltage_V"]) == [1, -0.5, 0]
    assert (tmp_path / "profiles.pdf").exists()
