"""The last commit, cloned and built as for a server. The clone is gone before anything runs."""

import shutil
import unittest

from installed import SOURCE, Scratch, run


class FreshClone(Scratch):
    def test_main_job(self) -> None:
        clone, prefix, root = (self.scratch / name for name in ("clone", "prefix", "root"))
        run("git", "clone", "--quiet", SOURCE.as_uri(), clone)
        run(clone / "deploy/deb.sh", "-DMASHZAL_VIEWER=OFF")
        (package,) = clone.glob("build-deb/*.deb")
        self.assertIn("libwebsockets-evlib-uv", run("dpkg-deb", "--field", package, "Depends"))
        run("cmake", "--install", clone / "build-deb", "--prefix", prefix)
        run("dpkg-deb", "--extract", package, root)
        shutil.rmtree(clone)
        self.check_main_job(prefix)
        self.check_main_job(root / "usr")


if __name__ == "__main__":
    unittest.main()
