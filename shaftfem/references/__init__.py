"""Comparing a result with figures from elsewhere: the user's own, and the papers'."""

from typing import TYPE_CHECKING

from shaftfem.exports import on_first_use

if TYPE_CHECKING:
    from shaftfem.references.papers import with_omissions
    from shaftfem.references.rows import compare

__all__ = ["compare", "with_omissions"]

# Only comparing needs the solver.
__getattr__ = on_first_use(
    __name__, compare="shaftfem.references.rows", with_omissions="shaftfem.references.papers"
)
