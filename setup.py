"""The part of the build that pyproject.toml cannot state: the packages, and the modules that Cython compiles."""

import multiprocessing
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

# GSYMEX_CHECKED=1 compiles in Cython's bounds checks, those of C++'s containers, and the solver's assertions.
CHECKED = bool(os.environ.get("GSYMEX_CHECKED"))
MODE_FLAGS = ["-O1", "-UNDEBUG", "-D_GLIBCXX_ASSERTIONS", "-DGSYMEX_CHECKED"] if CHECKED else ["-O2"]


def is_compiled(path: Path) -> bool:
    return path.suffix in (".py", ".pyx") and path.read_text(encoding="utf-8").startswith("# cython:")


def flags(path: Path) -> list[str]:
    """A module that is typed by a .pxd file spends its time in Python's objects, so -O2 only slows the build.

    A checked build is for the tests, which take long only in the searches.
    """
    lighter = ["-Og"] if CHECKED and path.suffix == ".py" else ["-O1"] if path.with_suffix(".pxd").exists() else []
    return [*MODE_FLAGS, *lighter, "-g0", "-Wno-sign-compare", "-Wno-unused-function"]


extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        extra_compile_args=flags(path),
    )
    for path in sorted(Path("gsymex").rglob("*"))
    if is_compiled(path)
]
setup(
    packages=[*find_packages(include=["gsymex*"]), "gsymex.grammar"],
    package_dir={"gsymex": "gsymex", "gsymex.grammar": "grammar"},
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/cython",
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
        compiler_directives={"boundscheck": CHECKED, "initializedcheck": CHECKED},
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
