"""Sparse Cholesky factorisation of a whole mesh, straight from its cell matrices.

Nested dissection halves the cells again and again. Each part's inner unknowns are eliminated in
one dense front with LAPACK, and what remains is added to the parent's front. The global matrix is
never assembled, and the mesh may have any connectivity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dgemm, dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf, dtfsm, dtrttf

from fem.arrays import Floats, Ints, Numbers
from fem.errors import NotPositiveDefiniteError
from fem.forms import as_real

_LEAF_CELLS = 8


@dataclass(frozen=True, eq=False)
class Front:
    """Unknowns are counted in the order of elimination."""

    start: int
    end: int
    boundary: Ints
    """The later unknowns that those in start:end touch, ascending."""
    cells: Ints
    """Assembled here; empty unless this is a leaf."""

    @property
    def entries(self) -> int:
        """Of the factor."""
        own = self.end - self.start
        return own * (own + 1) // 2 + own * len(self.boundary)


@dataclass(frozen=True, eq=False)
class Dissection:
    fronts: list[Front]
    """Children come before their parent, which has two."""
    order: Ints
    """The unknown that is eliminated at each step."""
    cell_steps: Ints
    """The step of each cell's unknowns; the number of unknowns for one that is not free."""


def dissect(cells: Ints, nodes: Floats, node_unknowns: Ints) -> Dissection:
    """Plan the elimination. `node_unknowns` (nodes, per node) is −1 where a component is tied."""
    centres = nodes[cells].mean(axis=1)
    valence = np.bincount(cells.ravel(), minlength=len(nodes))
    around = np.arctan2(nodes[:, 1], nodes[:, 0]).round(9)
    z = (nodes[:, 2] / np.ptp(nodes[:, 2])).round(9)
    pending = np.ones(len(nodes), dtype=bool)
    parts: list[tuple[Ints, Ints, Ints]] = []

    def visit(part: Ints) -> None:
        is_leaf = len(part) <= _LEAF_CELLS
        if not is_leaf:
            for half in _halve(part, cells, centres):
                visit(half)
        touched, count = np.unique(cells[part], return_counts=True)
        is_inner = count == valence[touched]
        inner = touched[is_inner & pending[touched]]
        pending[inner] = False
        # Sorted along the cut, a child's boundary lands in few runs of its parent's front.
        inner = inner[np.lexsort((around[inner], z[inner]))]
        unknowns, boundary = node_unknowns[inner].ravel(), node_unknowns[touched[~is_inner]].ravel()
        parts.append(
            (unknowns[unknowns >= 0], boundary[boundary >= 0], part[: is_leaf * len(part)])
        )

    visit(np.arange(len(cells)))
    order = np.concatenate([inner for inner, _, _ in parts])
    step = np.append(np.argsort(order), len(order))
    ends = np.cumsum([0] + [len(inner) for inner, _, _ in parts]).tolist()
    fronts = [
        Front(start, end, np.sort(step[boundary]), leaf)
        for (start, end), (_, boundary, leaf) in zip(pairwise(ends), parts, strict=True)
    ]
    return Dissection(fronts, order, step[node_unknowns[cells].reshape(len(cells), -1)])


def _halve(part: Ints, cells: Ints, centres: Floats) -> tuple[Ints, Ints]:
    """Cut along the axis or round it, whichever leaves fewer nodes on the cut."""
    x, y, z = centres[part].T
    heading = x + 1j * y
    mean = heading.mean()
    facing = mean if abs(mean) > 1e-6 * abs(heading[0]) else 1.0
    cuts = []
    for key in (z / max(np.ptp(z), 1e-300), np.angle(heading / facing), np.abs(heading)):
        order = np.argsort(key, kind="stable")
        gaps = np.flatnonzero(np.diff(key[order]) > 1e-7) + 1
        if not len(gaps):
            continue
        at = gaps[np.abs(gaps - len(part) / 2).argmin()]
        first, second = part[order[:at]], part[order[at:]]
        shared = len(np.intersect1d(cells[first], cells[second]))
        cuts.append((shared / (len(first) * len(second)), first, second))
    _, first, second = min(cuts, key=lambda cut: cut[0], default=(0, part[::2], part[1::2]))
    return first, second


class FrontalFactor:
    """L of P A Pᵀ = L Lᵀ. `forward` permutes its input, and `backward` undoes that."""

    def __init__(
        self, plan: Dissection, cell_matrices: Callable[[Ints], Floats], ground: int | None = None
    ) -> None:
        """`ground` names an unknown whose pivot is doubled, as by a spring to the ground."""
        self._order = plan.order
        self._blocks: list[tuple[Front, Floats, Floats]] = []
        grounded = -1 if ground is None else int(np.flatnonzero(plan.order == ground)[0])
        updates: list[tuple[Ints, Floats]] = []
        # One allocation for the whole factor, so that the fronts leave no holes in the heap.
        store = np.empty(sum(front.entries for front in plan.fronts))

        def keep(block: Floats) -> Floats:
            nonlocal store
            kept, store = store[: block.size].reshape(block.shape, order="F"), store[block.size :]
            kept[...] = block
            return kept

        for front in plan.fronts:
            if len(front.cells):
                pivots, below, rest = _assemble_leaf(front, plan, cell_matrices(front.cells))
            else:
                pivots, below, rest = _merge(front, updates)
            if front.start <= grounded < front.end:
                pivots[grounded - front.start, grounded - front.start] += pivots.diagonal().max()
            if len(pivots):
                pivots, failed = dpotrf(pivots, lower=1, overwrite_a=1, clean=0)
                if failed:
                    raise NotPositiveDefiniteError
                if below.size:
                    below = dtrsm(1.0, pivots, below, side=1, lower=1, trans_a=1, overwrite_b=1)
                    rest = dsyrk(-1.0, below, beta=1.0, c=rest, lower=1, overwrite_c=1)
                self._blocks.append((front, keep(dtrttf(pivots, uplo="L")[0]), keep(below)))
            updates.append((front.boundary, rest))

    def forward(self, columns: Numbers) -> Numbers:
        x = as_real(columns[self._order])
        rows = x.view(np.dtype((np.void, x.itemsize * x.shape[1])))  # whole rows are put far faster
        for front, pivots, below in self._blocks:
            own = dtfsm(1.0, pivots, x[front.start : front.end], uplo="L")
            x[front.start : front.end] = own
            if below.size:
                boundary = x.take(front.boundary, axis=0)
                boundary -= dgemm(1.0, below, own)
                rows.put(front.boundary, boundary.view(rows.dtype))
        return x.view(columns.dtype)

    def backward(self, columns: Numbers) -> Numbers:
        x = as_real(columns.copy(order="C"))
        for front, pivots, below in reversed(self._blocks):
            own = x[front.start : front.end]
            if below.size:
                own -= dgemm(1.0, below, x.take(front.boundary, axis=0), trans_a=1)
            own[:] = dtfsm(1.0, pivots, own, uplo="L", trans="T")
        result = np.empty_like(x)
        result[self._order] = x
        return result.view(columns.dtype)


def _local(front: Front, steps: Ints) -> Ints:
    """Positions in the front: its own unknowns, then its boundary, then one for tied ones."""
    beyond = front.end - front.start + np.searchsorted(front.boundary, steps)
    return np.where(steps < front.end, steps - front.start, beyond)


def _assemble_leaf(front: Front, plan: Dissection, matrices: Floats) -> tuple[Floats, ...]:
    own = front.end - front.start
    size = own + len(front.boundary) + 1
    local = _local(front, plan.cell_steps[front.cells])
    places = local[:, :, None] * size + local[:, None, :]
    dense = np.bincount(places.ravel(), matrices.ravel(), size * size).reshape(size, size).T
    blocks = dense[:own, :own], dense[own:-1, :own], dense[own:-1, own:-1]
    return tuple(np.array(block, dtype=float, order="F") for block in blocks)


def _merge(front: Front, updates: list[tuple[Ints, Floats]]) -> tuple[Floats, ...]:
    """Pop the two children's updates and add their lower triangles, run by run."""
    own, outer = front.end - front.start, len(front.boundary)
    pivots, below, rest = (
        np.zeros(shape, order="F") for shape in ((own, own), (outer, own), (outer, outer))
    )
    for _ in range(2):
        steps, update = updates.pop()
        if not len(steps):
            continue
        local = _local(front, steps)
        cuts = np.flatnonzero((np.diff(local) != 1) | (local[1:] == own)) + 1
        runs = []
        for low, high in pairwise([0, *cuts.tolist(), len(local)]):
            is_own = bool(local[low] < own)
            at = int(local[low]) - (0 if is_own else own)
            runs.append((slice(low, high), slice(at, at + high - low), is_own))
        for index, (columns, to_columns, own_column) in enumerate(runs):
            for rows, to_rows, own_row in runs[index:]:
                target = pivots if own_row else below if own_column else rest
                target[to_rows, to_columns] += update[rows, columns]
    return pivots, below, rest
