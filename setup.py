"""Compile each module that has a .pxd beside it. Without a C compiler they run as Python."""

import gc
import hashlib
import os
import re
from pathlib import Path

import Cython
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOTS = {"monodrift": Path("streaming"), "monodrift.adapters": Path("adapters")}
PACKAGES = {
    ".".join([name, *marker.parent.relative_to(root).parts]): marker.parent
    for name, root in ROOTS.items()
    for marker in sorted(root.rglob("__init__.py"))
}
SHARED = "monodrift._cython_runtime"
STAGE = Path("build", "cython")
INLINE = {"_buffers"}  # the .pxd holds all the C, which is compiled into the modules that use it
C_IMPORTS = {
    "math import ": "libc.math import ",
    "threading import get_ident": "cpython.pythread import PyThread_get_thread_ident as get_ident",
}
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the annotations are for mypy; the .pxd files hold the C types
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "cpow": True,
    "auto_pickle": False,
    "binding": False,  # plain C methods are the quickest to call
    "emit_code_comments": False,
    "embedsignature": True,
    "embedsignature.format": "clinic",
}
WORKERS = min(os.cpu_count() or 1, 8)
# Without fused multiply-add or its own pow, C rounds exactly as Python does, and both paths save the same state.
GCC_FLAGS = ["-g0", "-w", "-pipe", "-fno-plt", "-ffp-contract=off", "-fno-builtin-pow"]
# These hold the inner loops. The others mostly pass calls on, and compile in two thirds of the time at -O1.
HOT = {"_accumulators", "entry", "counted", "open_bin", "spikes", "table", "bins", "breaks", "scan", "groups", "turns"}
HOT |= {"outliers", "polynomial", "crossings", "envelope", "medians", "column_parsers", "split_block"}
# Elsewhere the vectoriser packs independent running sums into one register, which makes them wait for each other.
VECTORISED = {"roughness", "bootstrap"}
# What only Python calls, but for `update` and `get`. It is much of the C, and gains little from being optimised.
GLUE = re.compile(
    r"(?m)^static (?=CYTHON_SMALL_CODE|(PyObject \*|int )__pyx_(pw|pf|[gs]etprop)_(?!\w*\d(update|get)\())"
)


def for_cython(source: str, types: str) -> str:
    """The source with C in place of Python where they differ. `types` is its .pxd."""
    for python, c in C_IMPORTS.items():
        source = source.replace(f"\nfrom {python}", f"\nfrom cython.cimports.{c}")
    source = source.replace('float("inf")', "1e999")  # or the text would be parsed at each use
    in_c = {name for names in re.findall(r"(?m)^from \S+ cimport (.+)$", types) for name in names.split(", ")}

    def without_those_in_c(line: re.Match[str]) -> str:
        names = [name for name in line[2].split(", ") if name not in in_c]
        return line[1] + ", ".join(names) if names else ""

    return re.sub(r"(?m)^(from \.\S* import )(.+)$", without_those_in_c, source)


def stage(path: Path, package: str, text: str) -> Path:
    """Cython finds a .pxd only in a folder named after the package."""
    folder = STAGE
    for name in package.split("."):
        folder /= name
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "__init__.py").touch()
    copy = folder / path.name
    if not copy.exists() or copy.read_text(encoding="utf-8") != text:
        copy.write_text(text, encoding="utf-8")
    return copy


def extensions() -> list[Extension]:
    sources: dict[str, Path] = {}
    staged: set[Path] = set()
    for package, folder in PACKAGES.items():
        for types in sorted(folder.glob("*.pxd")):
            source, declared = types.with_suffix(".py"), types.read_text(encoding="utf-8")
            staged.add(stage(types, package, declared))
            if types.stem not in INLINE:
                text = for_cython(source.read_text(encoding="utf-8"), declared)
                sources[f"{package}.{types.stem}"] = stage(source, package, text)
    for removed in set(STAGE.rglob("*.pxd")) - staged:
        removed.unlink()
    # Most of a module's C is Cython's own, and is compiled once for all of them.
    shared = STAGE.joinpath(*SHARED.split(".")).with_suffix(".c")
    translate(sources, shared, sorted([*staged, *sources.values(), Path(__file__)]))
    return [
        Extension(name, [str(source.with_suffix(".c"))], extra_compile_args=flags(source.stem))
        for name, source in {SHARED: shared, **sources}.items()  # the slowest first
    ]


def flags(module: str) -> list[str]:
    if os.name == "nt":
        return []
    if module in VECTORISED:
        return ["-O3", "-fno-trapping-math", *GCC_FLAGS]
    return ["-O2" if module in HOT else "-O1", "-fno-tree-vectorize", *GCC_FLAGS]


def translate(sources: dict[str, Path], shared: Path, inputs: list[Path]) -> None:
    """Into C, unless nothing has changed. By dates everything has, since pip installs Cython anew for each build."""
    digest = hashlib.sha256(b"".join([Cython.__version__.encode(), *map(Path.read_bytes, inputs)])).hexdigest()
    stamp = STAGE / "digest"
    if stamp.exists() and stamp.read_text() == digest:
        return
    stamp.unlink(missing_ok=True)
    gc.disable()  # Cython spends half of its time looking for garbage
    cythonize(
        [Extension(name, [str(source)]) for name, source in {**sources, SHARED: shared}.items()],
        compiler_directives=DIRECTIVES,
        include_path=[str(STAGE)],
        quiet=True,
        nthreads=WORKERS if os.name != "nt" else 0,
        shared_utility_qualified_name=SHARED,
    )
    for source in [*sources.values(), shared] if os.name != "nt" else []:
        spare_glue(source.with_suffix(".c"))
    stamp.write_text(digest)


def spare_glue(path: Path) -> None:
    text, found = GLUE.subn('static __attribute__((optimize("O0"))) ', path.read_text(encoding="utf-8"))
    if found:  # otherwise it is as the last build left it, and need not be compiled again
        path.write_text(text, encoding="utf-8")


def binaries(*folders: Path) -> list[Path]:
    return [path for folder in folders for pattern in ("*.so", "*.pyd") for path in folder.rglob(pattern)]


class AllOrNothing(build_ext):
    """The compiled modules call each other's C functions, so if one fails to build, none is installed."""

    def run(self) -> None:
        # A binary shadows its source, so none may outlive the build that made it. An editable install puts them in
        # the source tree.
        built = Path(self.build_lib)
        current = {built / self.get_ext_filename(extension.name) for extension in self.extensions}
        in_tree = binaries(*ROOTS.values()) if self.inplace or self.editable_mode else []
        for outdated in {*binaries(built), *in_tree} - current:
            outdated.unlink()
        try:
            super().run()
        except Exception as error:  # compilers fail in many ways, and none of them should stop the install
            self.warn(f"monodrift will run as plain Python, because compiling failed: {error}")
            for unfinished in binaries(built):
                unfinished.unlink()
            self.extensions = []


if __name__ == "__main__":  # Cython's workers import this file again on some systems
    setup(
        packages=list(PACKAGES),
        ext_modules=extensions(),
        cmdclass={"build_ext": AllOrNothing},
        options={"build_ext": {"parallel": WORKERS}},
    )
