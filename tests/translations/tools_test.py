"""The check of the catalogues finds each kind of fault."""

import tempfile
import unittest
from pathlib import Path

import catalogues
from catalogues import Catalogues, Translation
from extract import Extraction, scan


def scanned(source: str, marked_only: bool = False) -> Extraction:
    found = Extraction()
    scan(source, "server/rpc/calls.c", marked_only, found)
    return found


def in_all(code: str, text: str) -> Catalogues:
    return {language: {code: Translation(text, "base")} for language in catalogues.LANGUAGES}


class Sources(unittest.TestCase):
    def test_formats_and_literal_arguments_are_found(self) -> None:
        found = scanned(
            r"""error_set(err, CODE, "%.*s: %" PRIu64 " of \"100%%\" "
                          "are %s\n", 3, name, n, strcmp(a, "id") ? "full" : "empty");"""
        )
        self.assertEqual(list(found.codes), ['{1}: {2} of "100%" are {3}', "full", "empty"])
        self.assertEqual(set(found.codes.values()), {"server-rpc"})

    def test_prose_needs_no_mark_and_a_single_word_does(self) -> None:
        source = 'end(s, "its owner left"); a[] = {"wav", N_("tape")}; LOG_INFO("it is done");'
        self.assertEqual(list(scanned(source).codes), ["its owner left", "tape"])
        self.assertEqual(list(scanned(source, marked_only=True).codes), ["tape"])

    def test_english_that_loses_its_code_is_a_problem(self) -> None:
        for call in ['snprintf(a, 9, "line %u", n);', 'error_set(e, C, "%s", fault.message);']:
            self.assertRegex(scanned(f"\n{call}").problems[0], "^server/rpc/calls.c:2: ")
            self.assertEqual(scanned(f"// Not translated: a reason.\n{call}").problems, [])


class Check(unittest.TestCase):
    found = Extraction({"{1} of {2} bytes": "base"})

    def complaints(self, code: str, text: str) -> str:
        return "\n".join(catalogues.complaints(self.found, in_all(code, text)))

    def test_stale_entries_and_wrong_arguments(self) -> None:
        code = "{1} of {2} bytes"
        self.assertEqual(self.complaints(code, "{2}: {1}"), "")
        self.assertIn("any more", self.complaints("old", "старое"))
        self.assertIn("has the arguments", self.complaints(code, "{1} из {3}"))
        self.assertIn("needs 3 forms", self.complaints(code, "{1} {2} {2|байт|байта}"))
        self.assertIn("stray brace", self.complaints(code, "{1} {2} {2|байт"))

    def test_a_filled_form_is_saved_and_no_longer_missing(self) -> None:
        known = in_all("old", "старое")
        [form] = catalogues.missing(self.found, known)
        catalogues.add(form.replace('""', r'" \"{1}\" из {2}"'), self.found, known)
        catalogues.tidy(self.found, known, refile=False)
        with tempfile.TemporaryDirectory() as folder:
            catalogues.save(known, Path(folder))
            loaded = catalogues.load(Path(folder))
        self.assertEqual(loaded, in_all("{1} of {2} bytes", ' "{1}" из {2}'))
        self.assertEqual(list(catalogues.missing(self.found, loaded)), [])


if __name__ == "__main__":
    unittest.main()
