"""The Debian packages of this build, unpacked."""

import unittest
from pathlib import Path

from installed import BUILD, Scratch, run


class Packages(Scratch):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        # Ninja has no `preinstall` target, so CPack starts no build while other tests run.
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", cls.scratch,
            "-D", "CPACK_CMAKE_GENERATOR=Ninja")
        run("dpkg-deb", "--raw-extract", cls.package("mashzal"), cls.scratch / "root")

    @classmethod
    def package(cls, name: str) -> Path:
        (path,) = cls.scratch.glob(f"{name}_*.deb")
        return path

    def depends(self, name: str) -> list[str]:
        field = run("dpkg-deb", "--field", self.package(name), "Depends")
        return [entry.split()[0] for entry in field.split(",")]

    def test_main_job(self) -> None:
        self.check_main_job(self.scratch / "root/usr")

    def test_the_server_needs_the_plug_in_and_no_desktop(self) -> None:
        depends = self.depends("mashzal")
        for name in "libwebsockets-evlib-uv", "libuv1", "libsqlite3-0":
            self.assertIn(name, depends)
        self.assertNotRegex(" ".join(depends), "libsdl|libx11|mashzal")

    @unittest.skipUnless((BUILD / "bin/mashzal-view").exists(), "mashzal-view was not built")
    def test_the_viewer_needs_sdl(self) -> None:
        self.assertIn("libsdl2-2.0-0", self.depends("mashzal-viewer"))

    def test_files_name_the_places_where_they_will_be(self) -> None:
        root = self.scratch / "root"
        config = (root / "DEBIAN/conffiles").read_text().strip()
        self.assertTrue((root / config.lstrip("/")).is_file())
        (unit,) = root.rglob("mashzald.service")
        self.assertIn(f'ExecStart="/usr/bin/mashzald" --config "{config}"', unit.read_text())
        (library,) = root.rglob("mashzal.pc")
        self.assertEqual(run("pkg-config", "--variable=protodir", library).strip(),
                         "/usr/share/mashzal/proto")


if __name__ == "__main__":
    unittest.main()
