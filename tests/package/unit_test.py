"""The systemd unit: what systemd makes of it, and whether a real run stays within its bounds."""

import os
import re
import shlex
import socket
import unittest
from pathlib import Path

from installed import Scratch, daemon, fetch, run

# The calls that change what a path names, or open it for writing.
WRITES = r"^(mkdir|rmdir|unlink|rename|link|symlink|chmod|chown|truncate|creat)|O_WRONLY|O_RDWR"
# What ProtectHome, PrivateDevices, ProcSubset and the like take away. Now and then malloc looks at
# overcommit_memory, but does without it.
HIDDEN = r"/(home|root|run/user|dev/(?!null|u?random)|proc/(?!self|\d|sys/vm/overcommit_memory))"


def system_calls(groups: str) -> set[str]:
    """The calls in a list of calls and of systemd's @groups."""
    calls = set()
    for name in groups.split():
        if name.startswith("@"):
            listing = run("systemd-analyze", "syscall-filter", name)
            calls |= system_calls(" ".join(re.findall(r"(?m)^ +([@\w-]+)$", listing)))
        else:
            calls.add(name)
    return calls


class Unit(Scratch):
    prefix: Path
    unit: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.prefix = cls.install()
        cls.unit = cls.prefix / "lib/systemd/system/mashzald.service"

    def setting(self, name: str) -> list[str]:
        return re.findall(rf"(?m)^{name}=(.*)$", self.unit.read_text())

    def test_verify_has_nothing_to_say(self) -> None:
        said = run("systemd-analyze", "verify", "--recursive-errors=no", self.unit)
        self.assertNotIn("mashzal", said)

    def test_exposure_is_at_most_one_and_a_half(self) -> None:
        run("systemd-analyze", "security", "--offline=yes", "--threshold=15", self.unit)

    def test_a_lesson_stays_within_bounds(self) -> None:
        (command,) = self.setting("ExecStart")
        self.assertEqual(self.setting("Environment"), ["XDG_DATA_HOME=/var/lib"])
        state = self.scratch / "var/lib" / self.setting("StateDirectory")[0]
        state.mkdir(parents=True)
        notify = self.scratch / "notify"
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.bind(str(notify))
            with daemon("strace", "-ff", "-o", self.scratch / "trace", *shlex.split(command),
                        "--hide-link=no", XDG_DATA_HOME=state.parent, NOTIFY_SOCKET=notify) as link:
                self.assertIn(b"READY=1", manager.recv(4096))
                self.check_lesson(self.prefix / "bin/mashzal", link)
                fetch(link.partition("#")[0] + "metrics")
        trace = "".join(file.read_text() for file in self.scratch.glob("trace.*"))
        # The daemon, the trial run of the check, and the check of the one pupil.
        self.assertEqual(trace.count("execve("), 3)
        self.check_bounds(trace, state)

    def check_bounds(self, trace: str, state: Path) -> None:
        allowed = system_calls("@default")
        for groups in self.setting("SystemCallFilter"):
            calls = system_calls(groups.lstrip("~"))
            allowed = allowed - calls if groups.startswith("~") else allowed | calls
        if os.geteuid() == 0:
            allowed.add("fchown")  # SQLite calls it only as root, which the unit's user is not.
        families = self.setting("RestrictAddressFamilies")[0].split()

        for line, call in re.findall(r"(?m)^((\w+)\(.*)$", trace):
            self.assertTrue(call in allowed, line)
            if " = -1 E" in line:
                continue
            if call == "socket":
                self.assertIn(re.split("[(,]", line)[1], families)
            self.assertNotRegex(line, r"^mmap\(.*PROT_WRITE\|PROT_EXEC|^mprotect\(.*PROT_EXEC")
            path = re.match(r'(?!getcwd)\w+\((?:AT_FDCWD, )?"(/[^"]*)"', line)
            if path and not Path(path[1]).is_relative_to(self.scratch):
                self.assertNotRegex(path[1], f"^{HIDDEN}")
            if path and re.search(WRITES, line) and path[1] != os.devnull:
                self.assertTrue(Path(path[1]).is_relative_to(state), line)


if __name__ == "__main__":
    unittest.main()
