"""Puts a sketch on a grid: buses as bars in the even rows, and items in the odd rows between.

A spanning tree grows from the fault, with whatever is nearer the supply above. A branch that closes
a loop is drawn where it crosses nothing, and else ends in an arrow that names its far bus.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from pucalc.views.diagram.sketch import Branch, Item, Sketch

Cell = tuple[int, int]  # row and column
UP, DOWN = -1, 1
_ORDERS = 6


class Bar(NamedTuple):
    row: int
    first: int
    last: int


class Stem(NamedTuple):
    """A vertical run from a bar in `start` to one in `end`; or, if `end` is odd, to a symbol."""

    column: int
    start: int
    end: int
    item: Item

    @property
    def direction(self) -> int:
        return DOWN if self.end > self.start else UP

    @property
    def item_row(self) -> int:
        return self.start + self.direction

    @property
    def cells(self) -> set[Cell]:
        rows = range(self.item_row, self.end + self.direction * (self.end % 2), self.direction)
        return {(row, self.column) for row in rows}


class Layout:
    def __init__(self, node: int) -> None:
        self.bars = {node: Bar(0, 0, 0)}
        self.stems: list[Stem] = []

    def cells(self) -> set[Cell]:
        barred = {
            (bar.row, x) for bar in self.bars.values() for x in range(bar.first, bar.last + 1)
        }
        return barred.union(*(stem.cells for stem in self.stems))

    def absorb(self, other: "Layout", rows: int, columns: int) -> None:
        for node, bar in other.bars.items():
            self.bars[node] = Bar(bar.row + rows, bar.first + columns, bar.last + columns)
        self.stems += [
            Stem(s.column + columns, s.start + rows, s.end + rows, s.item) for s in other.stems
        ]

    def mirrored(self, about: int) -> "Layout":
        """Left for right, with column 0 going to column `about`."""
        image = Layout(next(iter(self.bars)))
        image.bars = {n: Bar(b.row, about - b.last, about - b.first) for n, b in self.bars.items()}
        image.stems = [stem._replace(column=about - stem.column) for stem in self.stems]
        return image

    def reach(self, node: int, column: int) -> set[Cell]:
        """The cells that a bar has to grow through to get to a column."""
        row, first, last = self.bars[node]
        return {(row, x) for x in (*range(column, first), *range(last + 1, column + 1))}

    def attach(self, node: int, stem: Stem, other: int | None = None) -> None:
        self.stems.append(stem)
        for end in (node,) if other is None else (node, other):
            row, first, last = self.bars[end]
            self.bars[end] = Bar(row, min(first, stem.column), max(last, stem.column))

    def hang(self, node: int, item: Item, direction: int) -> None:
        """Puts a one-ended item in the first free place along the bar of a subtree's root."""
        taken = self.cells()
        column = next(x for x in count() if (direction, x) not in taken)
        self.attach(node, Stem(column, 0, direction, item))


def spanning_tree(sketch: Sketch) -> tuple[dict[int, dict[int, list[Item]]], list[Branch]]:
    """Each bus's children, with the branches to each; and the branches that close loops."""
    children: dict[int, dict[int, list[Item]]] = {node: {} for node in sketch.buses}
    queue = [next(iter(sketch.buses))]
    loops = list(sketch.branches)
    for node in queue:
        for branch in [b for b in loops if node in (b.a, b.b)]:
            other = branch.a + branch.b - node
            if other not in queue or other in children[node]:
                queue += [] if other in queue else [other]
                children[node].setdefault(other, []).append(branch.item)
                loops.remove(branch)
    return children, loops


def lay_out(sketch: Sketch) -> Layout:
    """Of a few orders of the branches at each bus, the one that closes most loops."""
    children, loops = spanning_tree(sketch)
    best = _attempt(_Grower(sketch, children, loops, [], 0))
    for turn in range(1, _ORDERS if best[0] else 0):
        best = min(best, _attempt(_Grower(sketch, children, loops, [], turn)), key=lambda b: b[0])
    return best[1]


def _attempt(grower: "_Grower") -> tuple[int, Layout]:
    """A layout, after the number of loops in it that are only named."""
    drawn = list(grower.loops)
    while True:
        layout = grower.grow(next(iter(grower.sketch.buses)), 0, 0)
        stuck = [branch for branch in drawn if not _close(layout, branch)]
        if not stuck:
            return len(grower.named), layout
        for branch in stuck:
            drawn.remove(branch)
            grower.named.append(branch)


class _Grower(NamedTuple):
    sketch: Sketch
    children: dict[int, dict[int, list[Item]]]
    loops: list[Branch]
    named: list[Branch]  # the loops that could not be drawn as wires
    turn: int  # chooses the order of each bus's children

    def grow(self, node: int, parent_side: int, parent_stems: int) -> Layout:
        """The subtree of a bus, with its bar at row 0 and room left for the stems to its parent."""
        layout = Layout(node)
        bus = self.sketch.buses[node]
        for column in range(parent_stems):
            layout.attach(node, Stem(column, 0, 100 * parent_side, Item("more", ())))
        items = list(bus.items)
        for a, b, item in self.named:
            # Its impedance is drawn at one end only, or it would seem to be there twice.
            if node == a:
                items.append(item._replace(onward=self.sketch.buses[b].name))
            elif node == b:
                items.append(Item("wire", item.label[:1], self.sketch.buses[a].name))
        for item in (item for item in items if item.symbol == "fault"):
            layout.hang(node, item, DOWN)
        in_order = sorted(self.children[node], key=lambda child: self.sketch.buses[child].depth)
        in_order = in_order[:: -1 if self.turn % 2 else 1]
        for child in in_order[self.turn // 2 :] + in_order[: self.turn // 2]:
            side = UP if self.sketch.buses[child].depth < bus.depth else DOWN
            self._graft(layout, node, child, side)
        for item in (item for item in items if item.symbol != "fault"):
            side = UP if item.symbol == "source" else DOWN
            layout.hang(node, item, side)
        del layout.stems[:parent_stems]
        return layout

    def _graft(self, layout: Layout, node: int, child: int, side: int) -> None:
        """In the nearest place where neither the subtree nor the longer bar meets anything."""
        items = self.children[node][child]
        subtree = self.grow(child, -side, len(items))
        looped = [b.a + b.b - child for b in self.loops if child in (b.a, b.b)]
        level_with = {layout.bars[other].row for other in looped if other in layout.bars}
        # The bar keeps a clear way out to the right, for whatever is attached next.
        taken = layout.cells() | {(0, x) for x in range(1000)}
        forms = [(form, form.cells()) for form in (subtree, subtree.mirrored(len(items) - 1))]
        for gaps, column in _nearest_first():
            row = 2 * gaps * side
            stems = [Stem(column + i, row, 0, item) for i, item in enumerate(items)]
            if row in level_with or any(taken & stem.cells for stem in stems):
                continue
            for form, cells in forms:
                if taken.isdisjoint((y + row, x + column) for y, x in cells):
                    layout.absorb(form, row, column)
                    for stem in stems:
                        layout.attach(node, stem)
                    return


def _nearest_first() -> Iterator[tuple[int, int]]:
    """Gaps from the bar, and columns along it. A longer wire is worse than a longer bar."""
    for cost in count():
        for extra_gaps in range(cost // 4 + 1):
            yield 1 + extra_gaps, cost - 4 * extra_gaps


def _close(layout: Layout, branch: Branch) -> bool:
    """Draws a branch between two bars that are already placed, if it can cross nothing."""
    upper, lower = sorted((branch.a, branch.b), key=lambda node: layout.bars[node].row)
    taken = layout.cells()
    columns = [column for _, column in taken]
    ways = []
    for column in range(min(columns) - 1, max(columns) + 2):
        stem = Stem(column, layout.bars[upper].row, layout.bars[lower].row, branch.item)
        growth = layout.reach(upper, column) | layout.reach(lower, column)
        if stem.start != stem.end and taken.isdisjoint(growth | stem.cells):
            ways.append((len(growth), -column, stem))
    if ways:
        layout.attach(upper, min(ways)[2], lower)
    return bool(ways)
