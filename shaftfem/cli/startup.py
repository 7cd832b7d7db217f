"""Trimming the start of the two programs, which takes far longer than a typical solve.

These settings affect the whole process, so the library never makes them.
"""

import atexit
import gc
import os

from shaftfem.cli.parts import import_later, import_parts


def quicken() -> None:
    # The solver uses one BLAS thread, and idle ones spin while the imports run.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Imports make many objects and no garbage; nor is there need to collect any on leaving.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)


def import_solver_parts() -> None:
    """All that the fast path uses of two packages that take longer to import than it to run."""
    import_parts("scipy.linalg", "blas", "lapack")
    import_parts("skfem", "element", "quadrature")
    # The whole of SciPy touches every public submodule of NumPy, without using these.
    import_later("numpy.f2py")
    import_later("numpy.testing")
