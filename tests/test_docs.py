import re
from pathlib import Path

import pytest

from sprayice.files.bundled import bundled_names, bundled_paths

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / f"{name}.md" for name in ("README", "CONTRIBUTING", "CHANGELOG")]
PAGES += sorted((ROOT / "docs").glob("*.md"))
GETTING_STARTED = (ROOT / "docs" / "getting-started.md").read_text("utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page",
    [*PAGES, *sorted(ROOT.glob("docs/course/*.md")), ROOT / "bench" / "README.md"],
    ids=lambda page: page.name,
)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert all(page.relative_to(ROOT).as_posix() in readme for page in PAGES[1:])


def test_getting_started_lists_what_is_bundled():
    for name in (*bundled_names("ship"), *bundled_names("scenario")):
        assert f"`{name}`" in GETTING_STARTED


def test_the_python_example_runs_and_rewinds():
    names = {}
    exec(re.search(r"```python\n(.*?)```", GETTING_STARTED, re.DOTALL)[1], names)
    assert names["sim"].outputs == names["out"]
    assert 0 < names["out"]["gm_m"] < 0.81


@pytest.mark.parametrize("word", ["Host", "Element", "Dimension A", "The thesis", "Tick"])
def test_the_glossary_explains_our_own_words(word):
    assert f"\n| {word} | " in GETTING_STARTED.partition("## Glossary")[2]


def test_no_scenario_speaks_of_a_source_that_its_reader_cannot_know():
    for path in bundled_paths("scenario").values():
        assert "thesis" not in path.read_text("utf-8"), path.name


def test_no_install_command_names_the_project():
    """It is on no registry, so pip would find nothing, or another's package."""
    for path in [*PAGES, *ROOT.glob("plugin/**/*.py"), *ROOT.glob("fmu/**/*.py")]:
        assert not re.search(r"pip install \W?sprayice", path.read_text("utf-8")), path
