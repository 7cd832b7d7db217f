"""The versions of the software behind a result."""

import os
import sys
from contextlib import suppress
from functools import cache

_PACKAGES = ("shaftfem", "numpy", "scipy", "scikit-fem", "gmsh")


@cache
def version_of(package: str) -> str:
    """A wheel leaves a folder `name-version.dist-info`, which spares a slow import."""
    for name in _installed():
        stem, _, version = name.rpartition(".")[0].partition("-")
        if stem == package.replace("-", "_"):
            if name.endswith(".dist-info"):
                return version
            break
    from importlib import metadata

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "unknown"


def versions() -> dict[str, str]:
    return {name: version_of(name) for name in _PACKAGES} | {"python": sys.version.split()[0]}


@cache
def _installed() -> list[str]:
    """The records of installed packages, in the order in which imports would find them."""
    names: list[str] = []
    for folder in sys.path:
        with suppress(OSError):
            names += os.listdir(folder or ".")  # noqa: PTH208
    return [name for name in names if name.endswith((".dist-info", ".egg-info"))]
