"""The zero-sequence links of each kind of element.

An element that lacks data gets stand-in links wherever current might pass. If the current of a
fault takes one of them, the data is asked for; if it does not, their size changes nothing.
"""

from collections.abc import Sequence

from pucalc.errors import CaseError, Problem
from pucalc.model.elements import (
    Element,
    Grid,
    Impedance,
    Inverter,
    Line,
    Machine,
    Motor,
    Neutral,
    ThreeWindingTransformer,
    Transformer,
    Wound,
)
from pucalc.model.vectorgroup import Winding
from pucalc.network.circuit import Link
from pucalc.network.clocks import sides_from_high
from pucalc.network.conversion import Conversion, Converter
from pucalc.network.graph import EARTH
from pucalc.network.parts import TO_SIDE, Part, star_legs
from pucalc.quantity.parse import Quantity

_STAND_IN_PU = 1j


class ZeroSequence:
    """`nodes` holds, for each part, the nodes of its buses and then of any star point."""

    def __init__(
        self, parts: Sequence[Part], nodes: Sequence[tuple[int, ...]], converter: Converter
    ) -> None:
        self.converter = converter
        self.links: list[Link] = []
        self.lacking: dict[int, list[Problem]] = {}  # by the part's position
        self.conversions: dict[int, list[Conversion]] = {}  # of each z0 that is given
        self.neutrals_pu: dict[int, complex] = {}  # 3·Zn, by the link that holds it
        self.left_open: list[tuple[int, Problem]] = []  # paths that are not modelled, by node
        for self._index, (part, self._nodes) in enumerate(zip(parts, nodes, strict=True)):
            try:
                self._add(part)
            except CaseError as error:
                self._lacks(*error.problems)
                self._earth_every_bus(part.element)

    def _add(self, part: Part) -> None:
        match element := part.element:
            case Line():
                self._line(element, part)
            case Grid():
                self._grid(element, part)
            case Machine():
                self._machine(element, part)
            case Transformer():
                self._two_windings(element, part)
            case ThreeWindingTransformer():
                self._three_windings(element, part)
            case Inverter():
                pass
            case _:
                self._link(*self._nodes, z_pu=part.z_pu)

    def _link(
        self, a: int, b: int = EARTH, *, z_pu: complex, neutral_pu: complex = 0j, ratio: float = 1
    ) -> None:
        if neutral_pu:
            self.neutrals_pu[len(self.links)] = neutral_pu
        self.links.append(Link(a, b, z_pu + neutral_pu, self._index, ratio))

    def _lacks(self, *problems: Problem) -> None:
        self.lacking.setdefault(self._index, []).extend(problems)

    def _earth_every_bus(self, element: Element) -> None:
        for node in self._nodes[: len(element.buses)]:
            self._link(node, z_pu=_STAND_IN_PU)

    def _z0_pu(
        self,
        element: Element,
        written: Impedance | None,
        positive: Conversion,
        side: int = 0,
        rating_mva: float | None = None,
    ) -> complex:
        """With the factors of the positive sequence, which is also the default."""
        if written is None:
            return positive.z_pu
        impedance = self.converter.other_sequence(element, written, positive, side, rating_mva)
        self.conversions.setdefault(self._index, []).append(impedance)
        return impedance.z_pu

    def _neutral_pu(
        self,
        element: Element,
        neutral: Neutral | None,
        side: int = 0,
        rating_mva: float | None = None,
    ) -> complex:
        """Three times its impedance, since it carries the current of all three phases."""
        if not isinstance(neutral, Quantity):
            return 0j
        return 3 * self.converter.neutral_pu(element, neutral, side, rating_mva) / element.parallel

    def _line(self, line: Line, part: Part) -> None:
        z_pu = _STAND_IN_PU
        try:
            if line.zero is None:
                raise CaseError(line.problem("z0 is missing", "add z0, or r0 and x0"))
            z_pu = self._z0_pu(line, line.zero, part.impedances[0])
        except CaseError as error:
            self._lacks(*error.problems)
        self._link(*self._nodes, z_pu=z_pu)
        if line.c0 and line.c0.real:
            converter = self.converter
            b_s = line.c0.real * converter.total(line, line.c0) * line.parallel
            b_pu = b_s * converter.ohms_per_unit(line, part.impedances[0].common)
            for node in self._nodes:
                self._link(node, z_pu=2 / (1j * b_pu))

    def _grid(self, grid: Grid, part: Part) -> None:
        if grid.neutral == "isolated":
            return
        if grid.zero:
            z_pu = self._z0_pu(grid, grid.zero, part.impedances[0])
        elif grid.x0_x1 or not part.z_pu:
            z_pu = (grid.x0_x1 or 0) * part.z_pu.imag * complex(grid.r0_x0 or 0, 1)
        else:
            remedy = "add z0, or x0_x1 with r0_x0, or neutral: isolated"
            raise CaseError(grid.problem("z0 is missing", remedy))
        self._link(self._nodes[0], z_pu=z_pu)

    def _machine(self, machine: Machine, part: Part) -> None:
        neutral = machine.neutral or ("isolated" if isinstance(machine, Motor) else None)
        if neutral == "isolated":
            return
        if neutral is None:
            what = "neutral is missing" if machine.zero else "neutral and x0 are missing"
            remedy = "add neutral: solid, isolated or an impedance; an earthed one needs x0"
            raise CaseError(machine.problem(what, remedy))
        if machine.zero is None:
            raise CaseError(machine.problem("x0 is missing", "add x0, or z0"))
        z0_pu = self._z0_pu(machine, machine.zero, part.impedances[0])
        self._link(self._nodes[0], z_pu=z0_pu, neutral_pu=self._neutral_pu(machine, neutral))

    def _windings(self, transformer: Wound) -> list[tuple[int, Winding, Neutral | None]]:
        """Each winding's side and connection, and its neutral where that is earthed."""
        if transformer.vector_group is None:
            example = "Dyn11" if len(transformer.buses) == 2 else "YNyn0d11"
            remedy = f"add it as on the nameplate, such as {example}"
            raise CaseError(transformer.problem("vector_group is missing", remedy))
        sides = sides_from_high(transformer, self.converter)
        if sides is None:
            what = "voltage is missing, so its high-voltage side is not known"
            raise CaseError(transformer.problem(what, "add voltage, such as 66/6.6 kV"))
        return [
            (side, w, (neutral or "solid") if w.has_neutral and neutral != "isolated" else None)
            for side, w, neutral in zip(
                sides, transformer.vector_group.windings, transformer.neutrals, strict=True
            )
        ]

    def _two_windings(self, transformer: Transformer, part: Part) -> None:
        windings = self._windings(transformer)
        connections = {winding.connection for _, winding, _ in windings}
        earthed = [(side, winding, neutral) for side, winding, neutral in windings if neutral]
        z0_pu = self._z0_pu(transformer, transformer.zero, part.impedances[0], TO_SIDE)
        ratios = [self.converter.ratio(transformer, side, TO_SIDE) for side in (0, 1)]
        neutrals_pu = {
            side: self._neutral_pu(transformer, neutral, side) / ratios[side] ** 2
            for side, _, neutral in earthed
        }
        if connections == {"star"} and len(earthed) == 2:
            self._link(
                *self._nodes, z_pu=z0_pu, neutral_pu=sum(neutrals_pu.values()), ratio=ratios[0]
            )
            return
        for side, winding, _ in earthed:
            if winding.connection == "star" and "zigzag" in connections:
                self._leave_open(transformer, side)
                continue
            self._link(
                self._nodes[side], z_pu=z0_pu, neutral_pu=neutrals_pu[side], ratio=ratios[side]
            )
            if transformer.zero is None and connections != {"star", "delta"}:
                kind = "zigzag" if "zigzag" in connections else "star-star with one neutral earthed"
                what = f"z0 is missing, and for a {kind} it is far from z"
                self._lacks(transformer.problem(what, "add z0 from its test report"))

    def _three_windings(self, transformer: ThreeWindingTransformer, part: Part) -> None:
        windings = self._windings(transformer)
        pairs = zip(transformer.pairs.values(), part.impedances, strict=True)
        legs = star_legs(*(self._z0_pu(transformer, p.zero, z, 0, p.rating_mva) for p, z in pairs))
        star = self._nodes[3]
        paths = sum(w.connection == "delta" or bool(neutral) for _, w, neutral in windings)
        for (side, winding, neutral), leg_pu in zip(windings, legs, strict=True):
            if winding.connection == "delta":
                self._link(star, z_pu=leg_pu)
            elif neutral and winding.connection == "zigzag":
                what = "the z0 of a zigzag among three windings cannot be given"
                remedy = "write it as an unearthed winding, and add a ZN transformer at that bus"
                self._lacks(transformer.problem(what, remedy, "vector_group"))
                self._link(self._nodes[side], z_pu=_STAND_IN_PU)
            elif neutral and paths == 1:
                self._leave_open(transformer, side)
            elif neutral:
                ratio = self.converter.ratio(transformer, side, 0)
                rating_mva = transformer.winding_mva(side)
                neutral_pu = self._neutral_pu(transformer, neutral, side, rating_mva) / ratio**2
                self._link(self._nodes[side], star, z_pu=leg_pu, neutral_pu=neutral_pu, ratio=ratio)

    def _leave_open(self, transformer: Wound, side: int) -> None:
        what = (
            f"its earthed star at {transformer.buses[side]} has no winding to balance it, and is "
            "taken to pass no earth current"
        )
        remedy = "to count its magnetising path, add a YNy transformer with that z0 at the bus"
        self.left_open.append(
            (self._nodes[side], transformer.problem(what, remedy, "vector_group"))
        )
