"""A case made ready for one study: its bases, its parts, and the voltage that drives a fault."""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from pucalc.errors import CaseError, Findings, Place, Problem, refusal
from pucalc.model.case import Case
from pucalc.model.elements import Element, Inverter, Line, Motor, Tie, Wound
from pucalc.network import factors
from pucalc.network.clocks import Clocks
from pucalc.network.conversion import Converter
from pucalc.network.graph import bus_groups
from pucalc.network.levels import find_levels
from pucalc.network.parts import Part, PartMaker
from pucalc.network.sequences import Cut, Sequences
from pucalc.perunit import Base
from pucalc.text import listing, volts

if TYPE_CHECKING:
    from pucalc.network.iec import Unit


class Point(NamedTuple):
    """Where a fault is put."""

    name: str
    bus: str  # along a line, one of its ends, which has the same base
    cut: Cut | None = None


class Network:
    """`elements` are those in service. Raises CaseError for all that the method lacks."""

    def __init__(
        self, case: Case, elements: list[Element], method: str, minimum: bool, base_mva: float
    ) -> None:
        self.case = case
        self.method = method
        self.iec = method == "iec60909"
        self.minimum = minimum
        self.base_mva = base_mva
        self.findings = findings = Findings()
        self.levels = find_levels(case, findings)
        self.converter = Converter(case, self.levels, base_mva)
        self.base_of: dict[str, Base] = self.converter.base_of
        self._units: list[Unit] = []
        if minimum:
            elements = [e for e in elements if not isinstance(e, Motor | Inverter)]
        self.parts = self._make_parts(elements)
        self.clocks = Clocks(elements, self.converter, findings)
        self._prefault_pu = self._read_prefault()
        findings.stop_on_errors()
        self._warn_of_negative_resistance()
        self._sequences: dict[tuple[int | None, Cut | None], Sequences] = {}

    def _make_parts(self, elements: list[Element]) -> list[Part]:
        if self.iec:
            self._require_voltages()
        maker = PartMaker(self.converter, self.iec, self.minimum)
        parts = []
        for element in elements:
            try:
                parts.append(maker.part(element))
            except CaseError as error:
                self.findings.add(*error.problems)
        if not self.iec:
            return parts
        from pucalc.network.iec import Corrector

        corrector = Corrector(self.converter, self.minimum, self.findings)
        self._units = corrector.units
        return corrector.corrected(parts)

    def _require_voltages(self) -> None:
        if unknown := [bus for bus, base in self.base_of.items() if base.base_kv is None]:
            what = f"IEC 60909 needs the nominal voltage of {listing(unknown)}"
            remedy = "state it in buses, or give each transformer its voltage"
            raise CaseError(Problem(what, remedy, self.case.origin.place("buses")))

    def _read_prefault(self) -> float:
        """One in kV is the same share of the base voltage at every level."""
        prefault = self.case.prefault
        if prefault is None:
            return 1.0
        place = self.case.origin.place("prefault")
        if self.iec:
            what = "prefault is not used: IEC 60909 has its voltage factor c instead"
            self.findings.warn(what, "", place)
        if prefault.kind == "pu":
            return prefault.real
        bases_kv = {base.base_kv for base in self.base_of.values() if base.base_kv}
        shares = [prefault.real / kv for kv in bases_kv if 0.8 <= prefault.real / kv <= 1.2]
        if len(shares) != 1:
            what = f"prefault is {prefault.text}, but it is not clear at which voltage level"
            self.findings.error(what, "write it in pu, such as 1.05 pu", place)
        return shares[0] if shares else 1.0

    def _warn_of_negative_resistance(self) -> None:
        odd = [p.element for p in self.parts if p.impedances and p.impedances[0].given.real < 0]
        if odd:
            self.findings.warn(
                f"the resistance of {listing(element.name for element in odd)} is negative",
                "check the sign, unless it comes from a network equivalent",
                odd[0].origin.place(),
            )

    @cached_property
    def _unit_at(self) -> dict[str, int]:
        """The unit, by position, of each generator's bus and of the buses tied to it."""
        if not self._units:
            return {}
        ties = (part.element.buses for part in self.parts if isinstance(part.element, Tie))
        group_of = bus_groups(self.base_of, ties)
        units = {group_of[u.generator.buses[0]]: i for i, u in enumerate(self._units)}
        return {bus: units[group] for bus, group in group_of.items() if group in units}

    @property
    def left_out(self) -> list[str]:
        """The names of the case's elements that take no part in this study."""
        used = {part.element.name for part in self.parts}
        return [element.name for element in self.case.elements if element.name not in used]

    def _unit_of(self, point: Point) -> int | None:
        return None if point.cut and 0 < point.cut.share < 1 else self._unit_at.get(point.bus)

    def sequences(self, point: Point) -> Sequences:
        """The same for all buses, but for those inside a power station unit."""
        unit = self._unit_of(point)
        key = unit, point.cut
        if key not in self._sequences:
            changed = {} if unit is None else self._units[unit].parts
            parts = [changed.get(index, part) for index, part in enumerate(self.parts)]
            self._sequences[key] = Sequences(parts, self.converter, self.iec, point.cut)
        return self._sequences[key]

    def node(self, point: Point) -> int:
        sequences = self.sequences(point)
        return sequences.size - 1 if point.cut else sequences.node_of[point.bus]

    def ohms_per_unit(self, point: Point, label: str) -> float:
        base_ohm = self.base_of[point.bus].impedance_ohm
        if base_ohm is None:
            what = f"{label} is in ohms, but the voltage at {point.name} is not known"
            remedy = "write it in pu, or state the voltage in base or buses"
            raise refusal(what, remedy, Place(self.case.path))
        return base_ohm

    def voltage_factor(self, bus: str) -> float:
        """The classic method's prefault voltage in pu, or IEC's c."""
        if not self.iec:
            return self._prefault_pu
        un_kv = self.base_of[bus].base_kv or 0
        return factors.voltage_factor(un_kv, self.case.lv_tolerance, self.minimum)

    def generator_kv(self, point: Point) -> float | None:
        """U_rG, where the point is inside a power station unit."""
        unit = self._unit_of(point)
        return None if unit is None else self._units[unit].rated_kv

    def driving_pu(self, point: Point) -> float:
        """The voltage of the equivalent source at the fault."""
        factor = self.voltage_factor(point.bus)
        generator_kv = self.generator_kv(point)
        return (
            factor * generator_kv / (self.base_of[point.bus].base_kv or 1)
            if generator_kv
            else factor
        )

    def warn_of_inferred_voltages(self, points: list[Point]) -> None:
        levels = self.levels.of_bus
        inferred = [p.bus for p in points if levels[p.bus].source in ("ratio", "winding")]
        if self.iec and inferred:
            named = listing(f"{bus} ({volts(levels[bus].base_kv)})" for bus in inferred)
            self.findings.warn(
                f"the voltage of {named} was inferred from a transformer's ratio, but IEC 60909 "
                "wants the nominal voltage",
                "state it in buses",
            )

    def resonance(self, where: str = "") -> CaseError:
        """The error for reactances that cancel each other."""
        capacitive = [p.element for p in self.parts if p.z_pu.imag < 0 or len(p.impedances) == 3]
        capacitive += [e for p in self.parts if isinstance(e := p.element, Line) and e.c0]
        ideal = [p.element for p in self.parts if isinstance(p.element, Wound) and not p.z_pu]
        if ideal and not capacitive:
            names = listing(element.name for element in ideal)
            what = f"{names} have no impedance, and their ratios differ around a loop"
            return CaseError(Problem(what, "give them their impedances", ideal[0].origin.place()))
        names = listing((element.name for element in capacitive), "or") or "its elements"
        return CaseError(
            Problem(
                f"the network is resonant{where}: the reactance of {names} cancels the rest",
                "check the negative reactances, and give the elements their resistance",
                capacitive[0].origin.place() if capacitive else None,
            )
        )
