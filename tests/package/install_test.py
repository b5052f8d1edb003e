"""This build, installed under a temporary prefix."""

import gzip
import re
import shlex
import shutil
import sys
import unittest
from pathlib import Path

from installed import BUILD, SOURCE, Scratch, daemon, run

COMPLETE = """
source "$0"
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_mashzal "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
echo "${COMPREPLY[*]}"
"""


def words(text: str) -> set[str]:
    return set(re.findall(r"[\w-]+", text.lower()))


class Installed(Scratch):
    prefix: Path
    clients: Path
    link: str

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.prefix = cls.install()
        cls.clients = cls.prefix / "share/doc/mashzal/examples/clients"
        cls.link = cls.enterClassContext(
            daemon(cls.prefix / "bin/mashzald", "--data", cls.scratch / "data"))

    def pkg_config(self, *options: str) -> str:
        (file,) = self.prefix.rglob("mashzal.pc")
        return run("pkg-config", *options, "mashzal", PKG_CONFIG_PATH=file.parent).strip()

    def complete(self, program: str, *typed: str) -> list[str]:
        script = self.prefix / "share/bash-completion/completions" / program
        return run("bash", "-c", COMPLETE, script, self.prefix / "bin" / program, *typed).split()

    def test_main_job(self) -> None:
        self.check_main_job(self.prefix)

    def test_the_library_s_files_do_not_name_the_checkout(self) -> None:
        run("grep", "-rlIF", "-e", f"{SOURCE}/", "-e", f"{BUILD}/", self.prefix / "lib", status=1)

    def test_installing_again_keeps_the_config(self) -> None:
        config = self.prefix / "etc/mashzal/mashzald.ini"
        edited = config.read_text() + "# Ours.\n"
        config.write_text(edited)
        self.install()
        self.assertEqual(config.read_text(), edited)

    def test_c_client_through_pkg_config(self) -> None:
        program = self.scratch / "dump"
        flags = shlex.split(self.pkg_config("--cflags", "--libs"))
        run("cc", self.clients / "dump.c", *flags, "-o", program)
        libdir = self.pkg_config("--variable=libdir")
        self.assertRegex(run(program, self.link, LD_LIBRARY_PATH=libdir),
                         r"(?s)F810 .*The picture is \d+ by \d+")

    def test_c_clients_through_find_package(self) -> None:
        build = self.scratch / "clients"
        run("cmake", "-S", self.clients, "-B", build, CMAKE_PREFIX_PATH=self.prefix)
        run("cmake", "--build", build)
        self.assertIn("F810 ", run(build / "dump", self.link))
        self.assertEqual(run(build / "screenshot", self.link)[1:4], "PNG")

    def test_python_client_with_only_the_proto_file(self) -> None:
        protos = self.pkg_config("--variable=protodir")
        run("protoc", "-I", protos, "--python_out", self.scratch, "mashzal.proto")
        client = shutil.copy(self.clients / "multiply.py", self.scratch)
        self.assertRegex(run(sys.executable, client, self.link),
                         r"(?s) 144\b.*Pictures received: [1-9]")
        self.assertIn("(error 4)", run(sys.executable, client, self.link + "x", status=1))

    def test_manual_pages_say_all_that_the_help_does(self) -> None:
        for program in (self.prefix / "bin").iterdir():
            page = self.prefix / f"share/man/man1/{program.name}.1.gz"
            roff = gzip.decompress(page.read_bytes()).decode()
            self.assertEqual(run("groff", "-man", "-ww", "-z", stdin=roff), "")
            text = run("groff", "-man", "-Tascii", "-P-cbou", "-rHY=0", "-rLL=999n", stdin=roff)
            said = run(program, "--help")
            if program.name == "mashzal":
                said += run(program, "help", "run") + run(program, "help", "load")
            self.assertEqual(words(said) - words(text), {"usage"} - words(text), program.name)

    def test_completion(self) -> None:
        for program in (self.prefix / "bin").iterdir():
            rows = [row for row in run(program, "--help").splitlines() if row.startswith("  --")]
            offered = self.complete(program.name, "--")
            self.assertLessEqual({row.split()[0].rstrip(",") for row in rows}, set(offered))
            self.assertIn("--help", offered)
        for line, expected in {
            "mashzal --json room-c": "room-collect room-check room-close",
            "mashzal help rewi": "rewind",
            "mashzal run --ju": "--junit",
            "mashzal text --ju": "",
            "mashzal create r": "rk86",
            "mashzal reset ": "warm cold",
            "mashzal --ca-file ": "",
            "mashzal load ": "",
            "mashzald --limit rewind-s": "rewind-seconds=",
        }.items():
            self.assertEqual(self.complete(*line.split(" ")), expected.split(), line)


if __name__ == "__main__":
    unittest.main()
