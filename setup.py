"""Has CMake build the extension. The rest of the package is described in pyproject.toml."""
import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
PACKAGES = ("g++ cmake libasmjit-dev libxbyak-dev libfmt-dev libcli11-dev nlohmann-json3-dev libffi-dev "
            "pybind11-dev python3-dev")


def cmake(*arguments: object) -> None:
    subprocess.run(["cmake", *map(str, arguments)], check=True)


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        folder = Path(self.build_temp).resolve()
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        try:
            cmake("-S", ROOT, "-B", folder, f"-DPython3_EXECUTABLE={sys.executable}")
            cmake("--build", folder, "--target", "fortvec_python", "--parallel", jobs)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"{error}\nfortvec needs these Debian packages, or their like: {PACKAGES}")
        target = Path(self.get_ext_fullpath(extension.name))  # type: ignore[no-untyped-call]
        target.parent.mkdir(parents=True, exist_ok=True)
        self.copy_file(str(folder / "python" / "fortvec" / target.name), str(target))


setup(
    version=re.findall(r"project\(fortvec VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    ext_modules=[Extension("fortvec._native", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    # Apart from build/, which is CMake's.
    options={"build": {"build_base": "build-wheel"}},
)
