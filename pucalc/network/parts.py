"""The positive-sequence impedance of each kind of element, as the method sees it."""

import math
from dataclasses import replace
from typing import NamedTuple

from pucalc import perunit
from pucalc.errors import CaseError
from pucalc.model.elements import (
    Element,
    Generator,
    Grid,
    Impedance,
    Inverter,
    Line,
    Motor,
    Reactor,
    ThreeWindingTransformer,
    Transformer,
    Wound,
)
from pucalc.network import factors
from pucalc.network.conversion import Conversion, Converter
from pucalc.quantity.parse import Quantity
from pucalc.quantity.units import PER_UNIT
from pucalc.text import figure

TO_SIDE = 1  # a two-winding transformer's impedance is referred to its `to` bus
# Below this share of its rating a transformer is ideal: its off-nominal π would lose more digits.
_IDEAL = 1e-9


class Part(NamedTuple):
    """An element on the common base. Three windings have three impedances, and a tie has none."""

    element: Element
    impedances: tuple[Conversion, ...] = ()
    injected_pu: float = 0.0  # by an inverter

    @property
    def z_pu(self) -> complex:
        return self.impedances[0].z_pu if self.impedances else 0j

    def times(self, factor: factors.Factor) -> "Part":
        return self._replace(impedances=tuple(z.times(factor) for z in self.impedances))


def star_legs(hv_mv: complex, hv_lv: complex, mv_lv: complex) -> list[complex]:
    """The star equivalent of three windings. A leg may be negative, or exactly zero."""
    half_sum = (hv_mv + hv_lv + mv_lv) / 2
    legs = (half_sum - opposite for opposite in (mv_lv, hv_lv, hv_mv))
    return [leg if abs(leg) > _IDEAL * abs(half_sum) else 0j for leg in legs]


def is_fault_level(element: Element, written: Impedance) -> bool:
    levels = (element.fault_level, element.min_fault_level) if isinstance(element, Grid) else ()
    texts = [level if isinstance(level, str) else level.text for level in levels if level]
    return written.z is not None and written.z.text in texts


def _per_unit(value: float, text: str) -> Quantity:
    return Quantity(value, None, PER_UNIT, text)


class PartMaker:
    """Gives nameplate impedances, and what tolerance, heating and the grid's c make of them."""

    def __init__(self, converter: Converter, iec: bool, minimum: bool) -> None:
        self.converter = converter
        self.iec = iec
        self.minimum = minimum

    def part(self, element: Element) -> Part:
        convert = self.converter.convert
        match element:
            case Line():
                impedance = convert(element, element.impedance)
                if self.minimum and element.end_temperature_c is not None:
                    impedance = impedance.times(factors.heating_factor(element.end_temperature_c))
                return Part(element, (impedance,))
            case Grid():
                return Part(element, (self._grid(element),))
            case Motor():
                return Part(element, (convert(element, self._motor_impedance(element)),))
            case Generator() | Reactor():
                return Part(element, (convert(element, element.impedance),))
            case Transformer():
                impedance = convert(element, self._with_load_loss(element), TO_SIDE)
                return self._wound(element, (impedance,))
            case ThreeWindingTransformer():
                pairs = element.pairs.values()
                each = tuple(convert(element, p.impedance, 0, p.rating_mva) for p in pairs)
                return self._wound(element, each)
            case Inverter():
                return Part(element, injected_pu=self._inverter_pu(element) * element.parallel)
        return Part(element)

    def _grid(self, grid: Grid) -> Conversion:
        if grid.fault_level:
            impedance = self._from_fault_level(grid, grid.fault_level)
        else:
            assert grid.impedance is not None
            impedance = self.converter.convert(grid, grid.impedance)
        if self.minimum and grid.min_fault_level:
            usual, impedance = impedance, self._from_fault_level(grid, grid.min_fault_level)
            if abs(impedance.z_pu) * 1.000001 < abs(usual.z_pu):
                what = "min_fault_level is above its usual fault level"
                raise CaseError(grid.problem(what, "check both, or swap them", "min_fault_level"))
            if usual.given:  # at the same X/R
                impedance = impedance._replace(given=usual.given / abs(usual.given))
        if not (self.iec and impedance.given and is_fault_level(grid, impedance.written)):
            return impedance
        un_kv = impedance.common.base_kv or 0
        c = factors.voltage_factor(un_kv, self.converter.case.lv_tolerance, self.minimum)
        return impedance.times(factors.grid_factor(c, self.minimum))

    def _from_fault_level(self, grid: Grid, level: Quantity | str) -> Conversion:
        """A fault level is an impedance of 1 pu on a base of that power."""
        if self.iec:
            grid = replace(grid, voltage_kv=None)  # IEC 60909 takes it at the nominal voltage
        if isinstance(level, str):
            return self.converter.convert(grid, Impedance(_per_unit(0, level)), 0, 1)
        level_mva = level.real
        if level.kind == "A":
            rated_kv = self.converter.rated_kv(grid)
            if rated_kv is None:
                what = f"a fault level of {level.text} needs a voltage, and none is known"
                remedy = "add its voltage, or give it in MVA"
                raise CaseError(grid.problem(what, remedy, "fault_level"))
            level_mva = perunit.power_mva(rated_kv, level.real)
        written = Impedance(_per_unit(1, level.text), x_r=grid.x_r)
        return self.converter.convert(grid, written, 0, level_mva)

    def _motor_impedance(self, motor: Motor) -> Impedance:
        if not self.iec or motor.impedance.states_resistance:
            return motor.impedance
        rated_kv = self.converter.rated_kv(motor) or 0
        # An upper bound settles it for a small motor, whatever else is missing.
        most_mw = motor.shaft_mw or motor.rating_mva or math.inf
        if motor.pole_pairs:
            most_mw /= motor.pole_pairs
        if rated_kv > factors.LOW_VOLTAGE_KV and most_mw >= 1 and not motor.mw_per_pole_pair:
            remedy = f"add x_r, or {motor.lacking_for_mw_per_pole_pair}"
            raise CaseError(
                motor.problem("IEC 60909 takes its R/X from its MW per pole pair", remedy)
            )
        return motor.impedance._replace(x_r=1 / factors.motor_r_x(rated_kv, most_mw))

    def _with_load_loss(self, transformer: Transformer) -> Impedance:
        """At rated current, the loss in pu is the resistance in pu."""
        if transformer.load_loss_mw is None or transformer.rating_mva is None:
            return transformer.impedance
        r_pu = transformer.load_loss_mw / transformer.rating_mva
        loss = f"{figure(100 * r_pu)}% from {figure(1000 * transformer.load_loss_mw)} kW"
        return transformer.impedance._replace(r=_per_unit(r_pu, loss))

    def _wound(self, transformer: Wound, impedances: tuple[Conversion, ...]) -> Part:
        part = Part(
            transformer,
            tuple(z if abs(z.given) > _IDEAL else z._replace(given=0j) for z in impedances),
        )
        if not transformer.tolerance:
            return part
        return part.times(factors.tolerance_factor(transformer.tolerance, self.minimum))

    def _inverter_pu(self, inverter: Inverter) -> float:
        converter = self.converter
        common = converter.base_of[inverter.buses[0]]
        if inverter.fault_current.kind == "pu":
            return inverter.fault_current.real * converter.rated_current_pu(inverter)
        converter.ohms_per_unit(inverter, common)  # refuses a bus with no voltage
        return inverter.fault_current.real / (common.of("A") or 1)
