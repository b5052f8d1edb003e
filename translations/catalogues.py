#!/usr/bin/python3 -B
"""Keeps the catalogues in step with the sources. docs/internals/translations.md tells how to use it."""

import argparse
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polib

from extract import PLACE, ROOT, Extraction, extract

# How many forms a noun has after a number.
LANGUAGES = {"bg": 2, "ru": 3, "uk": 3}


@dataclass
class Translation:
    text: str
    catalogue: str


# By language, then by code.
Catalogues = dict[str, dict[str, Translation]]


def load(folder: Path) -> Catalogues:
    return {
        language: {
            entry.msgid: Translation(entry.msgstr, file.stem)
            for file in sorted((folder / language).glob("*.po"))
            for entry in polib.pofile(str(file))
            if entry.msgstr and not entry.obsolete and "fuzzy" not in entry.flags
        }
        for language in LANGUAGES
    }


def save(catalogues: Catalogues, folder: Path) -> None:
    """Sorted, with an entry on two lines and no places in the sources, so that changes merge."""
    for language, translations in catalogues.items():
        files: dict[str, polib.POFile] = {}
        for code, translation in sorted(translations.items()):
            file = files.setdefault(translation.catalogue, polib.POFile(wrapwidth=0))
            file.append(polib.POEntry(msgid=code, msgstr=translation.text))
        (folder / language).mkdir(exist_ok=True)
        for old in (folder / language).glob("*.po"):
            if old.stem not in files:
                old.unlink()
        for name, file in files.items():
            file.header = "Translated by a language model."
            file.metadata = {"Language": language, "Content-Type": "text/plain; charset=UTF-8"}
            file.save(str(folder / language / f"{name}.po"))


def mismatch(code: str, text: str, language: str) -> str | None:
    """What is wrong with a translation's arguments."""
    wanted = {place[1] for place in PLACE.finditer(code)}
    given = {place[1] for place in PLACE.finditer(text)}
    if wanted != given:
        return f"has the arguments {sorted(given)}, not {sorted(wanted)}"
    for place in PLACE.finditer(text):
        if place[2] and len(place[2].split("|")) != LANGUAGES[language]:
            return f"needs {LANGUAGES[language]} forms in {place[0]}"
    if any(PLACE.sub("", text).count(b) != PLACE.sub("", code).count(b) for b in "{}"):
        return "has a stray brace"
    return None


def is_misplaced(translation: Translation, home: str) -> bool:
    """The page loads labels sooner than the other catalogues, so a label counts only among them."""
    return home.startswith("labels-") and not translation.catalogue.startswith("labels-")


def complaints(found: Extraction, catalogues: Catalogues) -> Iterator[str]:
    yield from found.problems
    for language, translations in catalogues.items():
        for code, translation in translations.items():
            where = f"{language}/{translation.catalogue}.po"
            if code not in found.codes:
                yield f'{where}: no source has "{code}" any more (its text: {translation.text})'
            elif is_misplaced(translation, found.codes[code]):
                yield f'{where}: "{code}" belongs in {found.codes[code]}.po'
            elif fault := mismatch(code, translation.text, language):
                yield f'{where}: the translation of "{code}" {fault}'


def missing(found: Extraction, catalogues: Catalogues) -> Iterator[str]:
    """A form to fill in for each code that some language lacks. Quotes keep spaces at the ends."""
    for code in found.codes:
        if lacking := [language for language in LANGUAGES if code not in catalogues[language]]:
            yield f'en "{polib.escape(code)}"\n' + "".join(f'{tag} ""\n' for tag in lacking)


def add(forms: str, found: Extraction, catalogues: Catalogues) -> None:
    code = None
    for line in filter(None, map(str.strip, forms.splitlines())):
        match = re.fullmatch(rf'(en|{"|".join(LANGUAGES)}) "(.*)"', line)
        if not match:
            sys.exit(f'This line is not like ru "text": {line}')
        language, text = match[1], polib.unescape(match[2])
        if language == "en":
            code = text
        elif code is None or code not in found.codes:
            sys.exit(f'No source has "{code}"')
        elif text:
            old = catalogues[language].get(code)
            catalogues[language][code] = Translation(
                text, old.catalogue if old else found.codes[code]
            )


def tidy(found: Extraction, catalogues: Catalogues, refile: bool) -> None:
    for translations in catalogues.values():
        for code in list(translations):
            if code not in found.codes:
                del translations[code]
            elif refile or is_misplaced(translations[code], found.codes[code]):
                translations[code].catalogue = found.codes[code]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "command",
        nargs="?",
        default="check",
        choices=["check", "add", "tidy"],
        help="check prints a form for each missing translation; add reads filled forms from "
        "standard input and drops stale entries; tidy also moves entries to their sources' folders",
    )
    parser.add_argument("--list-texts", type=Path, help="that program; else it is built in build/")
    options = parser.parse_args()
    if not options.list_texts:
        build = ["cmake", "--build", str(ROOT / "build"), "--target", "list_texts"]
        subprocess.run(build, stdout=sys.stderr, check=True)
    found = extract(options.list_texts or ROOT / "build/tests/bin/list_texts")
    catalogues = load(ROOT / "translations")
    if options.command == "add":
        add(sys.stdin.read(), found, catalogues)
    if options.command != "check":
        tidy(found, catalogues, refile=options.command == "tidy")
        save(catalogues, ROOT / "translations")
    forms, faults = list(missing(found, catalogues)), list(complaints(found, catalogues))
    for form in forms:
        print(form)
    for fault in faults:
        print(fault, file=sys.stderr)
    if forms or faults:
        print("Translations are incomplete: see docs/internals/translations.md.", file=sys.stderr)
    return 1 if forms or faults else 0


if __name__ == "__main__":
    sys.exit(main())
