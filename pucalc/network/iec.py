"""Puts the correction factors of IEC 60909 on transformers, generators and power station units."""

import math
from typing import NamedTuple

from pucalc.errors import CaseError, Findings
from pucalc.model.elements import Generator, Grid, Line, Transformer, Wound
from pucalc.network import factors
from pucalc.network.conversion import Conversion, Converter
from pucalc.network.parts import TO_SIDE, Part
from pucalc.text import figure, listing

# The windings of each impedance, for two and for three of them.
_PAIRS = {1: [(0, 1)], 3: [(0, 1), (0, 2), (1, 2)]}


class Unit(NamedTuple):
    """A power station unit, as a fault between its generator and its transformer sees it."""

    generator: Generator
    rated_kv: float
    parts: dict[int, Part]  # those that differ from the rest of the study, by position


class Corrector:
    def __init__(self, converter: Converter, minimum: bool, findings: Findings) -> None:
        self.converter = converter
        self.minimum = minimum
        self.findings = findings
        self.units: list[Unit] = []

    def corrected(self, parts: list[Part]) -> list[Part]:
        result = list(parts)
        transformers = {
            p.element.name: i for i, p in enumerate(parts) if isinstance(p.element, Wound)
        }
        for index, part in enumerate(parts):
            generator = part.element
            if not isinstance(generator, Generator):
                continue
            try:
                data = self._generator_data(generator, part.impedances[0])
                if (other := transformers.pop(generator.unit_transformer or "", None)) is None:
                    bus = generator.buses[0]
                    factor = factors.generator_factor(self._c_max(bus), self._un_kv(bus), data)
                else:
                    factor = self._unit(generator, data, {index: part, other: parts[other]})
                    result[other] = parts[other].times(factor)
                result[index] = part.times(factor)
            except CaseError as error:
                self.findings.add(*error.problems)
        if self.minimum:
            self._warn_of_missing_minima(parts)
        else:
            for index in transformers.values():
                result[index] = self._network_transformer(parts[index])
        return result

    def _un_kv(self, bus: str) -> float:
        return self.converter.base_of[bus].base_kv or 0

    def _c_max(self, bus: str) -> float:
        return factors.voltage_factor(self._un_kv(bus), self.converter.case.lv_tolerance)

    def _network_transformer(self, part: Part) -> Part:
        element = part.element
        corrected = []
        for impedance, sides in zip(part.impedances, _PAIRS[len(part.impedances)], strict=True):
            low_bus = min((element.buses[side] for side in sides), key=self._un_kv)
            factor = factors.transformer_factor(self._c_max(low_bus), _own_x_pu(impedance))
            corrected.append(impedance.times(factor))
        if isinstance(element, Transformer) and part.z_pu:
            self._warn_if_unrated(element)
        return part._replace(impedances=tuple(corrected))

    def _generator_data(self, generator: Generator, impedance: Conversion) -> factors.GeneratorData:
        if generator.power_factor is None:
            what = "IEC 60909 needs its rated power factor"
            raise CaseError(generator.problem(what, "add power_factor, such as 0.85"))
        own = self.converter.own_base(generator, generator.rating_mva)
        self._warn_if_unrated(generator)
        x_d = impedance.rebased_pu.imag / own.factor_to(impedance.common)
        sin_phi = math.sqrt(1 - generator.power_factor**2)
        return factors.GeneratorData(own.base_kv or 0, x_d, sin_phi, generator.voltage_range)

    def _unit(
        self, generator: Generator, data: factors.GeneratorData, halves: dict[int, Part]
    ) -> factors.Factor:
        """The factor for faults outside the unit. Notes what holds for one inside it."""
        (index, generator_part), (_, transformer_part) = halves.items()
        transformer = transformer_part.element
        assert isinstance(transformer, Transformer)
        if generator.parallel != transformer.parallel:
            what = f"its parallel differs from that of its unit transformer {transformer.name}"
            remedy = "a unit is one generator and one transformer: remove unit_transformer"
            raise CaseError(generator.problem(what, remedy, "unit_transformer"))
        low = transformer.buses.index(generator.buses[0])
        low_kv, high_kv = (
            self.converter.rated_kv(transformer, s) or 1 for s in (low, TO_SIDE - low)
        )
        high_bus = transformer.buses[TO_SIDE - low]
        taps = bool(transformer.on_load_tap_changer)
        inside = factors.inside_unit_factor(self._c_max(generator.buses[0]), data, taps)
        self.units.append(
            Unit(generator, data.u_rg_kv, halves | {index: generator_part.times(inside)})
        )
        x_t = _own_x_pu(transformer_part.impedances[0])
        c_max, un_kv = self._c_max(high_bus), self._un_kv(high_bus)
        return factors.unit_factor(c_max, un_kv, data, low_kv / high_kv, x_t, taps)

    def _warn_if_unrated(self, element: Generator | Transformer) -> None:
        if element.rating_mva is None:
            base_mva = figure(self.converter.case.base_mva)
            what = f"it has no rating, so its IEC factor takes it to be a {base_mva} MVA unit"
            self.findings.warn(*element.problem(what, "add rating, with its impedance on that"))

    def _warn_of_missing_minima(self, parts: list[Part]) -> None:
        elements = [part.element for part in parts]
        grids = [e.name for e in elements if isinstance(e, Grid) and e.min_fault_level is None]
        lines = [e.name for e in elements if isinstance(e, Line) and e.end_temperature_c is None]
        for names, key, taken in (
            (grids, "min_fault_level", "the largest fault level is used"),
            (lines, "end_temperature", "the resistance is used as written"),
        ):
            if names:
                self.findings.warn(
                    f"there is no {key} for {listing(names)}, so {taken} and the minimum current "
                    "may be too high",
                    f"add {key}",
                )


def _own_x_pu(impedance: Conversion) -> float:
    """A transformer's reactance on its own rating, at the end of its tolerance that is in use."""
    return impedance.given.imag * math.prod(factor.value for factor in impedance.factors)
