"""The manual: its links, its generated pages, and how Qt shows it."""

import re
import zipfile
from pathlib import Path

import pytest

from cases import ROOT
from seismorisk.scripts.make_library_reference import reference
from seismorisk.scripts.make_zip import build

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links(page):
    """Each as a file and an anchor."""
    found = re.findall(r"\]\(([^)]+)\)", re.sub(r"`[^`\n]*`", "code", prose(page)))
    parts = [link.partition("#") for link in found if not link.startswith("https://")]
    return [((page.parent / name).resolve() if name else page, anchor) for name, _, anchor in parts]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    with zipfile.ZipFile(build(tmp_path_factory.mktemp("zip"))) as archive:
        return {ROOT / Path(name).relative_to("seismorisk") for name in archive.namelist()}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings_in_the_zip(page, shipped):
    assert [target for target, _ in links(page) if target not in shipped] == []
    assert [(target, anchor) for target, anchor in links(page) if anchor and anchors(target).count(anchor) != 1] == []


def test_the_index_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) - {target for target, _ in links(DOCS / "index.md")} == {DOCS / "index.md"}
    assert set(DOCS.rglob("*.png")) <= {target for page in PAGES for target, _ in links(page)}


def test_the_code_names_only_pages_that_exist():
    sources = [path for name in ("plugin", "seismology", "scripts", "tests") for path in (ROOT / name).rglob("*.py")]
    named = {name for path in sources for name in re.findall(r"\bdocs/([\w/-]+\.md)", path.read_text(encoding="utf-8"))}
    assert named
    assert [name for name in named if not (DOCS / name).exists()] == []


def test_the_library_reference_is_current():
    assert (DOCS / "library-reference.md").read_text(encoding="utf-8") == reference(), "Run make generated."
