"""Links and anchors in the docs lead somewhere, and readers can find each page."""

import os
import re
import unittest
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
SOURCE_SUFFIXES = {".c", ".h", ".proto", ".ts", ".tsx", ".js", ".py", ".sh", ".s", ".asm", ".inc", ".mz",
                   ".cmake", ".txt", ".in", ".ini", ".conf", ".yaml", ".yml"}


def prose(page: Path) -> str:
    """The page without its code blocks, in which # and [] mean something else."""
    return re.sub(r"(?ms)^```.*?^```$|^\n(?:    [^\n]*\n)+", "\n", page.read_text("utf-8"))


def headings(page: Path) -> list[str]:
    return re.findall(r"(?m)^#+ (.*)$", prose(page))


def anchors(page: Path) -> set[str]:
    """The headings' ids as GitHub makes them. Repeated ones get -1, -2 and so on."""
    slugs = [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings(page)]
    return {f"{slug}-{n}" if n else slug for slug in slugs for n in range(slugs.count(slug))}


def links(page: Path) -> Iterator[tuple[Path, str]]:
    """The file and the anchor, which may be empty, of each link or image within the project."""
    for target in re.findall(r"\]\((?!https?:)([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def source_files() -> Iterator[Path]:
    for folder, subfolders, names in os.walk(ROOT):
        subfolders[:] = [name for name in subfolders if not name.startswith((".", "build", "node_modules"))]
        yield from (Path(folder, name) for name in names if Path(name).suffix in SOURCE_SUFFIXES)


class Pages(unittest.TestCase):
    maxDiff = None

    def test_links_and_anchors_exist(self) -> None:
        every = [(page, target, anchor) for page in PAGES for target, anchor in links(page)]
        self.assertGreater(len(every), 200)
        broken = [f"{page}: {target}#{anchor}" for page, target, anchor in every
                  if not target.exists() or (anchor and anchor not in anchors(target))]
        self.assertEqual(broken, [])

    def test_pages_named_in_sources_exist(self) -> None:
        named = [(source, path) for source in source_files()
                 for path in re.findall(r"\bdocs/[\w/-]+\.md", source.read_text("utf-8", "replace"))]
        self.assertGreater(len(named), 20)
        self.assertEqual([f"{source}: {path}" for source, path in named if not (ROOT / path).exists()], [])

    def test_the_readme_lists_every_page(self) -> None:
        """A page about a machine's firmware may be linked from another page instead."""
        listed = {README, *(target for target, _ in links(README))}
        listed |= {target for page in PAGES for target, _ in links(page)
                   if target.parent.name == "machines" and target != page}
        self.assertEqual([str(page) for page in PAGES if page not in listed], [])

    def test_standard_terms_are_in_a_heading_of_the_right_page(self) -> None:
        for term, page in {
            "save state": "guides/save-states.md",
            "audio": "guides/browser.md",
            "student": "guides/teacher.md",
            "troubleshoot": "guides/troubleshooting.md",
            "failover": "operator/cluster.md",
            "authentication": "reference/authentication.md",
            "rate limit": "reference/limits.md",
        }.items():
            self.assertIn(term, "\n".join(headings(ROOT / "docs" / page)).lower())


if __name__ == "__main__":
    unittest.main()
