"""A case that has been read and checked. Holding one takes neither YAML nor pydantic."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fem.job import Job
from fem.materials import Material
from postprocess.requirements import Requirements
from shaftfem.errors import CaseError, Problem

if TYPE_CHECKING:
    from shaftfem.case.optimize import OptimizeSettings
    from shaftfem.case.references import Reference


@dataclass(frozen=True, kw_only=True)
class Case:
    """A shaft, its loads and its requirements, in SI."""

    name: str
    stem: str
    """The file's name without its suffix, which names the output folder."""
    requirements: Requirements
    materials: Mapping[str, Material]
    references: "tuple[Reference, ...]"
    optimize: "OptimizeSettings | None"
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    document: dict[str, Any] = field(repr=False)
    """The file's data with its bases and overrides merged in: enough to repeat the run."""
    _job: Job | None = field(repr=False)

    @property
    def has_wall(self) -> bool:
        """False only while the wall is left for `shaftfem optimize` to find."""
        return self._job is not None

    @property
    def job(self) -> Job:
        """What the solver is asked."""
        if self._job is None:
            cause = "is missing: run `shaftfem optimize` on this case to find one"
            raise CaseError(Problem(cause, "shaft.wall", self.stem))
        return self._job

    def with_values(self, overrides: Mapping[str, object]) -> "Case":
        """This case with the values at some dotted paths changed. `None` removes a key.

        Loose supports and too large a mesh are left for the solver to refuse.
        """
        from shaftfem.case.loading import varied_case

        return varied_case(self, overrides)
