"""What the tests of an installed Mashzal share: running its programs, and its main job."""

import asyncio
import os
import re
import signal
import subprocess
import tempfile
import unittest
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import mashzal_pb2 as pb
import multiply

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MASHZAL_BUILD", SOURCE / "build"))

Word = str | Path


def environment(extra: Mapping[str, Word]) -> dict[str, str]:
    """Ours without Mashzal's settings, our modules and HTTP proxies, and with the extra ones."""
    unwanted = re.compile(r"(?i)MASHZAL|PYTHONPATH|.*_proxy$")
    kept = {name: value for name, value in os.environ.items() if not unwanted.match(name)}
    return kept | {name: str(value) for name, value in extra.items()}


def run(*command: Word, stdin: str = "", status: int = 0, **variables: Word) -> str:
    """Runs a command away from the checkout, and gives what it wrote to both of its outputs."""
    done = subprocess.run(
        command, input=stdin, env=environment(variables), cwd="/", text=True, errors="replace",
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == status, f"{command} gave status {done.returncode}:\n{done.stdout}"
    return done.stdout


def fetch(url: str) -> str:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        return bytes(response.read()).decode()


@contextmanager
def daemon(*command: Word, **variables: Word) -> Iterator[str]:
    """Runs a daemon on a free port, and gives its admin link. It must stop with status 0."""
    with subprocess.Popen(
        [*command, "--listen", "127.0.0.1:0", "--quiet", "--limit", "load-percent=0"],
        env=environment(variables), cwd="/", stdout=subprocess.PIPE, text=True,
        start_new_session=True,
    ) as process:
        try:
            assert process.stdout
            link = process.stdout.readline().rpartition(" ")[2].strip()
            assert link.startswith("http"), f"{command} printed no link"
            yield link
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGTERM)
    assert process.returncode == 0, f"{command} gave status {process.returncode}"


async def join_room(link: str, code: str) -> None:
    request = pb.Request(join_room=pb.JoinRoom(code=code, name="Оля"))
    async with multiply.open_socket(link) as socket:
        await multiply.Client(socket).call(request)


class Scratch(unittest.TestCase):
    """Tests that share a temporary folder."""

    scratch: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.scratch = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="mashzal-")))

    @classmethod
    def install(cls) -> Path:
        """Installs this build, and gives the prefix."""
        prefix = cls.scratch / "a prefix"
        run("cmake", "--install", BUILD, "--prefix", prefix)
        return prefix

    def check_lesson(self, mashzal: Path, link: str) -> None:
        """A teacher checks a pupil's work, for which the daemon starts the `mashzal` beside it."""
        room, *_, code = run(mashzal, "room-open", "lviv", MASHZAL_SERVER=link).split()
        asyncio.run(join_room(link, code))
        task, marks = self.scratch / "task.mz", self.scratch / "marks.csv"
        task.write_text('type "PRINT 6*7\\n"\nexpect "42"\n')
        run(mashzal, "room-check", task, marks, MASHZAL_SERVER=link, MASHZAL_SESSION=room)
        self.assertRegex(marks.read_text(), '"Оля","passed"')

    def check_main_job(self, prefix: Path) -> None:
        """Runs lessons, and has the daemon serve its page, keep a session and hold a class."""
        mashzal, mashzald = prefix / "bin/mashzal", prefix / "bin/mashzald"
        data = tempfile.mkdtemp(dir=self.scratch)
        lessons = prefix / "share/doc/mashzal/examples/lessons"
        count = len(list(SOURCE.glob("examples/lessons/**/*.mz")))
        self.assertIn(f"{count} of {count} scripts", run(mashzal, "run", "--no-artifacts", lessons))

        with daemon(mashzald, "--data", data) as link:
            page = link.partition("#")[0]
            files = re.findall(r'(?:src|href)="([^"]+)"', fetch(page))
            self.assertIn("app.js", files)
            for name in files:
                self.assertTrue(fetch(page + name), name)
            run(mashzal, "create", "lviv", "--paused", MASHZAL_SERVER=link)
            run(mashzal, "type", r"PRINT 12*12\n", MASHZAL_SERVER=link)
            run(mashzal, "expect", "144", MASHZAL_SERVER=link)
        with daemon(mashzald, "--data", data) as link:
            self.assertIn("144", run(mashzal, "text", MASHZAL_SERVER=link))
            self.check_lesson(mashzal, link)
