"""Warnings for input that can be read, but may well not be what was meant."""

from pucalc.casefile.record import Record
from pucalc.errors import Findings
from pucalc.model.elements import (
    Element,
    Inverter,
    Machine,
    ThreeWindingTransformer,
    Transformer,
)
from pucalc.quantity.parse import Quantity
from pucalc.text import closest, figure, folded, volts

# Wide, since an impedance may be quoted on a base far from the element's own size.
_USUAL_PU = {"%": (0.003, 10), "pu": (0.003, 2)}
_LOWEST_WINDING_KV = 0.05


def warn_of_slips(record: Record, kind: str) -> None:
    """In the values of one element."""
    values = record.values
    if kind == "line" and "length" in values:
        _warn_of_totals(record)
    if kind == "grid" and values.get("x_r", 1) < 1:
        remedy = f"if {figure(values['x_r'])} is R/X, write x_r: {figure(1 / values['x_r'])}"
        record.warn("an X/R below 1 is unusual for a grid", remedy, "x_r")
    if kind in ("transformer", "generator") and "rating" in values:
        _warn_of_size(record)
    if kind.endswith("transformer") and min(values.get("voltage", [1])) < _LOWEST_WINDING_KV:
        what = f"a winding of {volts(min(values['voltage']))} is unusual"
        record.warn(what, "give each voltage its unit, as in 11 kV/433 V", "voltage")
    if "z0" in values and values["z0"].imag is None and "r0" not in values:
        lossy = values.keys() & {"r", "x_r", "load_loss"} or ("z" in values and values["z"].imag)
        if lossy and values["z0"].real:
            what = "z0 has no resistance, unlike z, so it is taken as a pure reactance"
            record.warn(what, "add r0, or write x0 if that is meant", "z0")


def _warn_of_totals(line: Record) -> None:
    given = {key: value for key, value in line.values.items() if type(value) is Quantity}
    series = [key for key in "zrxl" if key in given and any(given[key][:2])]
    if totals := [key for key in series if not given[key].unit.per_length]:
        remedy = "write it per km if it is per length"
        line.warn(f"{totals[0]} is a total, so length is not applied to it", remedy, totals[0])


def _warn_of_size(record: Record) -> None:
    key = "z" if "z" in record.values else "x"
    value: Quantity | None = record.values.get(key)
    if value and value.kind == "pu" and (size_pu := abs(value.as_resistance)):
        least_pu, most_pu = _USUAL_PU[value.unit.symbol]
        if not least_pu <= size_pu <= most_pu:
            what = f"{key} is {figure(100 * size_pu)}% of its rating, which is unusual"
            record.warn(what, "check its unit and its decimal mark: 0.06 pu is 6%", key)


def warn_of_missing_ratings(
    elements: list[Element], base_mva: float | None, findings: Findings
) -> None:
    """Among elements that have ratings, one without has probably lost its own."""
    ratings: list[tuple[Element, str, float | None]] = []
    for element in elements:
        if isinstance(element, ThreeWindingTransformer):
            ratings += [(element, key, pair.rating_mva) for key, pair in element.pairs.items()]
        elif isinstance(element, Inverter) and element.fault_current.kind == "pu":
            ratings.append((element, "it", element.rating_mva))
        elif isinstance(element, Machine | Transformer):
            relative = any(part.kind == "pu" and any(part[:2]) for part in element.impedance.parts)
            ratings += (
                [(element, "it", element.rating_mva)] if relative or element.rating_mva else []
            )
    if any(rating_mva for _, _, rating_mva in ratings):
        for element, subject, rating_mva in ratings:
            if rating_mva is None:
                what = (
                    f"unlike others {subject} has no rating, so it is taken as {figure(base_mva)} "
                    "MVA"
                )
                findings.warn(*element.problem(what, "add its rating"))


def warn_of_stray_buses(elements: list[Element], findings: Findings) -> None:
    """With no list of buses, a slip in a name makes a new bus and cuts off what is on it."""
    first_at: dict[str, Element] = {}
    joined: set[str] = set()
    for element in elements:
        for bus in element.buses:
            first_at.setdefault(bus, element)
        if len(element.buses) > 1:
            joined.update(element.buses)
    spellings: dict[str, str] = {}
    for bus, element in first_at.items():
        twin = spellings.setdefault(folded(bus), bus)
        if twin != bus:
            what, remedy = (
                f"{bus} and {twin} are taken as two buses",
                "spell them alike if they are one",
            )
        elif bus not in joined and len(first_at) > 1 and len(findings.warnings) < 10:
            near = closest(bus, first_at)
            what = f"no branch leads to its bus {bus}"
            remedy = f"did you mean {near}?" if near else "check the name"
        else:
            continue
        findings.warn(*element.problem(what, remedy, element.bus_keys[element.buses.index(bus)]))
