"""Case files: YAML and units in, a checked `Case` in SI out."""

from typing import TYPE_CHECKING

from shaftfem.exports import on_first_use

if TYPE_CHECKING:
    from shaftfem.case.case import Case
    from shaftfem.case.loading import case_from_document, load_case
    from shaftfem.case.overrides import parse_assignment
    from shaftfem.case.reader import dump_document

__all__ = ["Case", "case_from_document", "dump_document", "load_case", "parse_assignment"]

__getattr__ = on_first_use(
    __name__,
    Case="shaftfem.case.case",
    case_from_document="shaftfem.case.loading",
    dump_document="shaftfem.case.reader",
    load_case="shaftfem.case.loading",
    parse_assignment="shaftfem.case.overrides",
)
