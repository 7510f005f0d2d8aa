"""Links between the pages, and the paths of pages that other files mention, lead somewhere."""

import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
SOURCE_FOLDERS = (".ci", "app", "bench", "cmake", "examples", "include", "python", "src", "tests")


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them: no punctuation, dashes for spaces, and a number on each repeat."""
    seen, found = Counter(), set()
    for heading in re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE):
        slug = re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
        found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
        seen[slug] += 1
    return found


def links(page):
    """Yields the file and the anchor of each link that stays in the repository."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def broken_links(page):
    return [
        (path, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_links_of_a_page_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_missing_file_and_a_missing_anchor_are_found(tmp_path):
    page = tmp_path.resolve() / "page.md"
    page.write_text("# How `auto` works\n[a](#how-auto-works) [b](#gone) [c](gone.md)\n")
    assert broken_links(page) == [(page, "gone"), (page.with_name("gone.md"), "")]


def test_the_readme_lists_every_page():
    listed = {path for path, _ in links(ROOT / "README.md")}
    assert set(ROOT.glob("docs/*/*.md")) - listed == set()


def test_every_path_under_docs_that_a_file_mentions_exists():
    files = [*PAGES, ROOT / "CMakeLists.txt", ROOT / "Makefile", ROOT / "pyproject.toml"]
    for folder in SOURCE_FOLDERS:
        files += [f for f in (ROOT / folder).rglob("*") if f.is_file() and f.suffix != ".pyc"]
    missing = [
        (file, path)
        for file in files
        for path in re.findall(r"\bdocs(?:/[\w-]+)+(?:\.\w+)?", text_without_urls(file))
        if not (ROOT / path).exists()
    ]
    assert missing == []


def text_without_urls(file):
    return re.sub(r"\w+://\S+", "", file.read_text(errors="replace"))
