"""The bases of each level, and each element's change of base."""

from collections.abc import Iterable

from pucalc.model.elements import Element, Generator, Inverter, Motor
from pucalc.network.conversion import Conversion
from pucalc.network.factors import Factor
from pucalc.network.levels import Level
from pucalc.network.network import Network
from pucalc.network.parts import Part, is_fault_level, star_legs
from pucalc.text import figure, grouped, listing, operand, rectangular, voltamperes, volts
from pucalc.views.elements import as_given, labelled


def base_lines(network: Network, buses: Iterable[str]) -> list[str]:
    power = f"{figure(network.base_mva)} MVA"
    at_level: dict[Level, list[str]] = {}
    for bus in buses:
        at_level.setdefault(network.levels.of_bus[bus], []).append(bus)
    lines = [f"S_base = {power}"]
    worked = set()
    for level, names in sorted(at_level.items(), key=lambda item: -(item[0].base_kv or 0)):
        lines += [
            f"At {'point' if network.case.is_chain else 'bus'} {listing(names)}:",
            f"  {_origin(level)}",
        ]
        if level.base_kv and level.base_kv not in worked:
            worked.add(level.base_kv)
            base, voltage = network.base_of[names[0]], f"{figure(level.base_kv)} kV"
            lines += [
                f"  I_base = S / (√3 × V) = {power} / (√3 × {voltage}) = "
                f"{grouped(base.current_a)} A",
                f"  Z_base = V² / S = ({voltage})² / {power} = {figure(base.impedance_ohm)} Ω",
            ]
    return lines


def _origin(level: Level) -> str:
    voltage = volts(level.base_kv)
    if level.base_kv is None:
        return "no voltage is known, so there are pu and MVA but no amperes"
    if ratio := level.ratio:
        turns = f"{figure(ratio.far_rated_kv)}/{figure(ratio.near_rated_kv)}"
        return f"V_base = {volts(ratio.near_kv)} × {turns} = {voltage}, through {ratio.transformer}"
    if level.element:
        return f"V_base = {voltage}, from the nameplate of {level.element}"
    return f"V_base = {voltage}, as {level.source} states"


def part_lines(network: Network, part: Part) -> list[str]:
    element = part.element
    if isinstance(element, Inverter):
        return [f"{element.name}: a current source of {figure(part.injected_pu)} pu"]
    lines = []
    for label, impedance in labelled(part):
        lines += conversion_lines(element, label, impedance)
    if isinstance(element, Motor) and element.shaft_mw and element.rating_mva:
        shares = f"{figure(element.power_factor)} × {figure(element.efficiency)}"
        rating = (
            f"{figure(1000 * element.shaft_mw)} kW / ({shares}) = {voltamperes(element.rating_mva)}"
        )
        lines.insert(1, f"  S = P / (cos φ × η) = {rating}")
    elif isinstance(element, Generator) and element.rated_mw and element.rating_mva:
        power = f"{figure(element.rated_mw)} MW / {figure(element.power_factor)}"
        lines.insert(1, f"  S = P / cos φ = {power} = {voltamperes(element.rating_mva)}")
    if len(part.impedances) == 3:
        legs = star_legs(*(pair.z_pu for pair in part.impedances))
        sums = "hv_mv + hv_lv - mv_lv", "hv_mv + mv_lv - hv_lv", "hv_lv + mv_lv - hv_mv"
        lines.append(f"{element.name} as a star:")
        for key, terms, leg in zip(element.bus_keys, sums, legs, strict=True):
            lines.append(f"  {element.name}.{key} = ({terms}) / 2 = {rectangular(leg)} pu")
    return lines + _off_nominal(network, element)


def conversion_lines(element: Element, label: str, impedance: Conversion) -> list[str]:
    given, own, common = operand(impedance.given), impedance.own, impedance.common
    lines = [f"{label}: {as_given(element, impedance)}"]
    if is_fault_level(element, impedance.written) and not impedance.given:
        return [*lines, "  Z = 0, an ideal source"]
    written = impedance.written
    if own and written.z and is_fault_level(element, written):
        level = f"{figure(own.base_mva)} MVA"
        if "v" not in written.z.text.lower():
            level = f"√3 × {volts(own.base_kv)} × {written.z.text} = {level}"
        lines.append(f"  That is 1 pu on {level}")
    if written.x_r or (written.r and written.z):
        rule = "X = √(Z² - R²)" if written.r else "by X/R"
        lines.append(f"  R + jX = {rectangular(impedance.given)} {'pu' if own else 'Ω'}, {rule}")
    if own is None:
        formula = f"{given} Ω / {figure(common.impedance_ohm)} Ω"
    else:
        formula = f"{given} × {figure(common.base_mva)} MVA / {figure(own.base_mva)} MVA"
        if own.base_kv != common.base_kv:
            formula += f" × ({figure(own.base_kv)} kV / {figure(common.base_kv)} kV)²"
    lines.append(f"  Z = {formula} = {_per_unit(impedance.rebased_pu)}")
    if impedance.factors or impedance.parallel > 1:
        lines += [line for factor in impedance.factors for line in factor_lines(factor)]
        terms = operand(impedance.rebased_pu)
        for factor in impedance.factors:
            on_r = ", with R" if factor.resistance_only else ""
            terms += f"{on_r} × {figure(factor.value)}{',' * bool(on_r)}"
        terms += f" / {impedance.parallel}" if impedance.parallel > 1 else ""
        lines.append(f"  Z = {terms.rstrip(',')} = {_per_unit(impedance.z_pu)}")
    return lines


def _per_unit(z_pu: complex) -> str:
    return f"{rectangular(z_pu)} pu = {operand(100 * z_pu)}%"


def factor_lines(factor: Factor) -> list[str]:
    if not factor.formula:
        return [f"  {factor.symbol} = {figure(factor.value)}, since Z = c × Un² / Sk"]
    symbols = factor.formula.format_map({name: name for name in factor.terms})
    numbers = factor.formula.format_map({name: figure(x) for name, x in factor.terms.items()})
    pad = " " * len(factor.symbol)
    return [f"  {factor.symbol} = {symbols}", f"  {pad} = {numbers} = {figure(factor.value)}"]


def _off_nominal(network: Network, element: Element) -> list[str]:
    rated_kv = network.levels.winding_kv.get(element.name, ())
    if all(network.converter.ratio(element, side, 0) == 1 for side in range(len(rated_kv))):
        return []
    bases = "/".join(figure(network.base_of[bus].base_kv) for bus in element.buses)
    return [
        f"  off-nominal: it keeps its {'/'.join(map(figure, rated_kv))} kV between bases of "
        f"{bases} kV"
    ]
