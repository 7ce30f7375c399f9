"""Compile the kernel. Everything else about the package is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# No fused multiply-add: a model gives the same digits on every processor.
FLAGS = ["-O3", "-g0", "-ffp-contract=off"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "unraisable_tracebacks": False,  # Ctrl-C may land in a finalizer; `sys.unraisablehook` says what to print
}

extensions = [
    Extension(f"ftq.kernel.{path.stem}", [str(path)], include_dirs=["ftq/kernel"], extra_compile_args=FLAGS)
    for path in sorted(Path("ftq/kernel").glob("*.pyx"))
]
setup(
    ext_modules=cythonize(extensions, compiler_directives=DIRECTIVES, build_dir="build", quiet=True),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
