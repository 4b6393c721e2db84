"""The table of elements: each as given and on the common base."""

from pucalc.model.elements import Element, Inverter, Line, ThreeWindingTransformer
from pucalc.network.conversion import Conversion
from pucalc.network.network import Network, Point
from pucalc.network.parts import Part, is_fault_level
from pucalc.text import figure, listing, rectangular, voltamperes
from pucalc.views.blocks import Block, Column, Paragraph, Table

MOST_LISTED = 200


def element_blocks(network: Network) -> list[Block]:
    parts = network.parts
    if len(parts) > MOST_LISTED:
        return [Paragraph(f"{len(parts):,} elements, which --format json lists.", "quiet")]
    base = f"pu on {voltamperes(network.base_mva)}"
    columns = [
        Column("Element", "name"),
        Column("As given", "prose"),
        Column("kV"),
        Column(f"Z, {base}"),
    ]
    rows = [[*row, _running_sum(network, part)] for part in parts for row in _rows(network, part)]
    blocks: list[Block] = (
        [Table([*columns, Column("Sum, pu")], rows).without_blank_columns()] if rows else []
    )
    if left_out := network.left_out:
        blocks.append(Paragraph(f"Left out of this study: {listing(left_out, most=20)}.", "quiet"))
    return blocks


def labelled(part: Part) -> list[tuple[str, Conversion]]:
    """Each impedance of a part, under the name of its pair of windings where it has three."""
    element = part.element
    if isinstance(element, ThreeWindingTransformer):
        return [
            (f"{element.name} {k}", z) for k, z in zip(element.pairs, part.impedances, strict=True)
        ]
    return [(element.name, impedance) for impedance in part.impedances]


def _rows(network: Network, part: Part) -> list[list[str]]:
    element = part.element
    kv = figure(network.base_of[element.buses[0]].base_kv)
    if isinstance(element, Inverter):
        rating = f" on {voltamperes(element.rating_mva)}" if element.rating_mva else ""
        return [
            [element.name, f"feeds {element.fault_current.text}{rating}{_units(element)}", kv, "-"]
        ]
    if not part.impedances:
        return [[element.name, "closed tie", kv, "0"]]
    return [
        [
            label,
            as_given(element, z) + _corrections(z),
            figure(z.common.base_kv),
            rectangular(z.z_pu),
        ]
        for label, z in labelled(part)
    ]


def as_given(element: Element, impedance: Conversion) -> str:
    text = str(impedance.written)
    if is_fault_level(element, impedance.written):
        return f"fault level {text.removeprefix('z ')}{_units(element)}"
    if isinstance(element, Line) and any(part.unit.per_length for part in impedance.written.parts):
        text += f" × {element.origin.written()['length']}"
    if own := impedance.own:
        text += f" on {voltamperes(own.base_mva)}"
        if own.base_kv != impedance.common.base_kv:
            text += f", {figure(own.base_kv)} kV"
    return text + _units(element)


def _units(element: Element) -> str:
    return f", {element.parallel} in parallel" if element.parallel > 1 else ""


def _corrections(impedance: Conversion) -> str:
    return "".join(f", {factor.symbol}={figure(factor.value, 4)}" for factor in impedance.factors)


def _running_sum(network: Network, part: Part) -> str:
    """On a chain, the Thevenin impedance at the point after the element."""
    element = part.element
    if not network.case.is_chain:
        return ""
    if len(element.buses) == 1:  # of sources side by side, the last one shows their sum
        last = next(p for p in reversed(network.parts) if len(p.element.buses) == 1)
        if part is not last:
            return ""
    point = Point(element.buses[-1], element.buses[-1])
    z_pu = network.sequences(point).positive.impedances[network.node(point)]
    return "" if z_pu is None else rectangular(z_pu)
