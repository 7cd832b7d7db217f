"""Running CalculiX on an exported deck, and reading what it prints. The tests use this too."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from benchmarks.process import ONE_THREAD, Finished, Threads, run_program

_HARMLESS = re.compile(
    r"\*WARNING in calinput: no elastic constants\s+were assigned to material MASS"
)
"""CalculiX says this of every point mass."""


@dataclass(frozen=True)
class Printed:
    """A run, and the contents of its .dat file."""

    run: Finished
    text: str

    @property
    def twist(self) -> float:
        """Of B relative to A. A buckling step prints its static solution first."""
        return self._relative("ROTATIONS")

    @property
    def extension(self) -> float:
        return self._relative("CENTRES")

    @property
    def buckling_factor(self) -> float:
        return min(row[1] for row in self._table("B U C K L I N G   F A C T O R") if row[1] > 0)

    @property
    def frequencies(self) -> list[float]:
        """In Hz, ascending, with both of each pair and the rigid-body modes."""
        return [row[3] for row in self._table("E I G E N V A L U E   O U T P U T")]

    def _relative(self, node_set: str) -> float:
        a, b = self._table(f"for set {node_set}")
        return b[3] - a[3]

    def _table(self, title: str) -> list[list[float]]:
        """The first run of numbered lines after a title."""
        found = re.search(r"(?:^ +\d+ +-?\d\.\d+.*\n)+", self.text.partition(title)[2], re.M)
        if found is None:
            raise RuntimeError(f"CalculiX printed no '{title}':\n{self.run.output[-2000:]}")
        # Fortran leaves the E out of a three-digit exponent.
        table = re.sub(r"(?<=\d)(?=[-+]\d{3})", "E", found[0])
        return [[float(entry) for entry in line.split()] for line in table.splitlines()]


def is_installed() -> bool:
    return shutil.which("ccx") is not None


def run_deck(path: Path, threads: Threads = ONE_THREAD) -> Printed:
    """CalculiX may exit with status 0 after an error, so its output is searched for one."""
    run = run_program(["ccx", path.stem], path.parent, threads)
    objections = re.findall(r"\*(?:ERROR|WARNING).*\n.*", _HARMLESS.sub("", run.output))
    if objections:
        raise RuntimeError("\n".join([f"CalculiX objects to {path.name}:", *objections]))
    return Printed(run, path.with_suffix(".dat").read_text())
