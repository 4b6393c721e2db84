"""The sequence networks that one fault point sees. Each is built when it is first asked for."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from pucalc.errors import Problem
from pucalc.model.elements import Generator, Grid, Inverter, Line, Machine, Transformer
from pucalc.network import factors
from pucalc.network.circuit import Circuit, Link
from pucalc.network.conversion import Converter
from pucalc.network.graph import EARTH
from pucalc.network.parts import TO_SIDE, Part, star_legs

if TYPE_CHECKING:
    from pucalc.network.zero import ZeroSequence

# The equivalent frequency over the system's: 20 Hz for 50, or 24 Hz for 60.
PEAK_FREQUENCY = 0.4


class Cut(NamedTuple):
    """A point along one circuit of a line, at `share` of the way from its `from` bus."""

    part: int
    share: float


class Sequences:
    """Nodes are the buses in the case's order, then star points, and last the point of a cut."""

    def __init__(
        self, parts: Sequence[Part], converter: Converter, iec: bool, cut: Cut | None = None
    ) -> None:
        self.parts = parts
        self.converter = converter
        self.iec = iec
        self.cut = cut
        self.node_of = node_of = {bus: node for node, bus in enumerate(converter.base_of)}
        self.size = len(node_of)
        self.nodes: list[tuple[int, ...]] = []  # of each part
        for part in parts:
            self.nodes.append(tuple([node_of[bus] for bus in part.element.buses]))
            if len(part.impedances) == 3:
                self.nodes[-1] += (self.size,)
                self.size += 1
        self.size += bool(cut)

    @cached_property
    def _links(self) -> list[Link]:
        links = []
        ratio = self.converter.ratio
        for index, (part, nodes) in enumerate(zip(self.parts, self.nodes, strict=True)):
            element = part.element
            if len(nodes) == 2:
                turns = ratio(element, 0, TO_SIDE) if isinstance(element, Transformer) else 1.0
                links.append(Link(nodes[0], nodes[1], part.z_pu, index, turns))
            elif len(nodes) > 2:
                legs = enumerate(star_legs(*(pair.z_pu for pair in part.impedances)))
                links += [Link(nodes[s], nodes[3], z, index, ratio(element, s, 0)) for s, z in legs]
            elif not isinstance(element, Inverter):
                links.append(Link(nodes[0], EARTH, part.z_pu, index))
        return links

    @cached_property
    def positive(self) -> Circuit:
        return self._circuit(self._links)

    @cached_property
    def negative(self) -> Circuit:
        differing = {
            index: self.converter.other_sequence(element, element.negative, part.impedances[0]).z_pu
            for index, part in enumerate(self.parts)
            if isinstance(element := part.element, Grid | Machine) and element.negative
        }
        if not differing:
            return self.positive
        links = [link._replace(z_pu=differing.get(link.element, link.z_pu)) for link in self._links]
        return self._circuit(links)

    @cached_property
    def zero_model(self) -> "ZeroSequence":
        from pucalc.network.zero import ZeroSequence

        return ZeroSequence(self.parts, self.nodes, self.converter)

    @cached_property
    def zero(self) -> Circuit:
        return self._circuit(self.zero_model.links)

    @cached_property
    def has_capacitor(self) -> bool:
        return any(
            link.z_pu.imag < 0 and isinstance(self.parts[link.element].element, Line)
            for link in self._links
        )

    @cached_property
    def supplied(self) -> list[bool]:
        """For each node, whether a grid or a generator is behind it."""
        islands = self.positive.islands
        sources = (
            k for k in self._links if k.b == EARTH and self.parts[k.element].element.kind != "motor"
        )
        fed = {islands[link.a] for link in sources}
        return [island in fed for island in islands]

    @cached_property
    def peak(self) -> Circuit:
        """The positive sequence at the equivalent frequency, which gives R/X for the DC offset."""
        links = []
        for a, b, z_pu, index, ratio in self._links:
            element = self.parts[index].element
            r_pu, x_pu = z_pu.real, z_pu.imag * PEAK_FREQUENCY
            if x_pu < 0 and isinstance(element, Line):
                x_pu = z_pu.imag / PEAK_FREQUENCY  # a series capacitor
            elif self.iec and isinstance(element, Generator):
                own = self.converter.own_base(element, element.rating_mva)
                r_pu = z_pu.imag * factors.generator_r_x(own.base_kv or 0, own.base_mva)
            links.append(Link(a, b, complex(r_pu, x_pu), index, ratio))
        return self._circuit(links)

    def lacking(self, nodes: Iterable[int]) -> list[Problem]:
        """The zero-sequence data that earth faults at these nodes need, and the case lacks."""
        lacking = self.zero_model.lacking
        if not lacking:
            return []
        taken = {self.zero.links[edge].element for edge in self.zero.routes.to_earth(nodes)}
        return [problem for index in sorted(taken) for problem in lacking.get(index, ())]

    def _circuit(self, links: list[Link]) -> Circuit:
        if self.cut is None:
            return Circuit(self.size, links)
        index, share = self.cut
        circuits, point = self.parts[index].element.parallel, self.size - 1
        pieces = []
        for link in links:
            if link.element != index or link.b == EARTH:
                pieces.append(link)
                continue
            one_pu = link.z_pu * circuits
            pieces.append(link._replace(b=point, z_pu=one_pu * share))
            pieces.append(link._replace(a=point, z_pu=one_pu * (1 - share)))
            if circuits > 1:
                pieces.append(link._replace(z_pu=one_pu / (circuits - 1)))
        return Circuit(self.size, pieces)
