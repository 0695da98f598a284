"""Builds libinsdel with CMake and puts it inside the package. The rest is in pyproject.toml."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
NEEDS = "a C compiler, cmake, libflint-dev and libxxhash-dev"


class BuildLibrary(build_ext):
    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")) + ".so"  # for ctypes, so tied to no Python

    def build_extension(self, ext: Extension) -> None:
        target = Path(self.get_ext_fullpath(ext.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as folder:
            try:
                subprocess.run(["cmake", "-S", str(ROOT), "-B", folder], check=True)
                subprocess.run(["cmake", "--build", folder, "--target", "insdel_shared",
                                "--parallel", str(os.cpu_count() or 1)], check=True)
            except (OSError, subprocess.CalledProcessError) as failure:
                raise SystemExit(f"Building libinsdel failed. It needs {NEEDS}.") from failure
            shutil.copy(Path(folder, "libinsdel.so"), target)


setup(
    version=re.findall(r'INSDEL_VERSION "(.*)"', (ROOT / "include/insdel.h").read_text())[0],
    ext_modules=[Extension("insdel.libinsdel", sources=[])],
    cmdclass={"build_ext": BuildLibrary},
    options={"build": {"build_base": "build-python"}},
)
