"""From the record of one element to the element: the rules that involve several keys."""

from collections.abc import Callable
from typing import Any

from pucalc.casefile.doubts import warn_of_slips
from pucalc.casefile.fields import ElementList
from pucalc.casefile.record import Record
from pucalc.model.elements import Element, Impedance, Pair
from pucalc.quantity.parse import Quantity
from pucalc.quantity.units import PER_UNIT
from pucalc.text import figure, listing

_SPELLINGS = {suffix: tuple(f"{letter}{suffix}" for letter in "zrxl") for suffix in ("", "2", "0")}
_ZERO_KEYS = _SPELLINGS["0"]


def build_element(record: Record, listed: ElementList, base_stated: bool) -> Element | None:
    """None where the record has a problem, which is then among the findings."""
    if not record.sound:
        return None
    values, kind = record.values, listed.element
    _check_references(record, base_stated)
    made = _RULES[kind.kind](record)
    buses = tuple([values[key] for key in kind.bus_keys if key in values])
    if buses and len(buses) < len(kind.bus_keys):
        missing = [key for key in kind.bus_keys if key not in values]
        record.refuse(f"{listing(missing)} is missing", "name the bus at each of its ends")
    elif len(set(buses)) < len(buses):
        twice = max(buses, key=buses.count)
        record.refuse(f"it runs from bus {twice} to itself", "name two buses", kind.bus_keys[-1])
    if not record.sound:
        return None
    warn_of_slips(record, kind.kind)
    fields = listed.section.fields
    for key, value in values.items():
        attribute = fields[key].attribute or key
        if attribute in kind.__dataclass_fields__:
            made.setdefault(attribute, value)
    return kind(origin=record, buses=buses, **made)


def _check_references(record: Record, base_stated: bool) -> None:
    """A value in % needs a rating to refer to, and one per km a length."""
    values = record.values
    for key, value in values.items():
        if type(value) is Record:
            _check_references(value, base_stated)
        if type(value) is not Quantity:
            continue
        if value.unit.per_length and "length" not in values:
            record.refuse(f"{key} is per length, but there is no length", "add length", key)
            return
        if value.unit.kind == "pu" and not base_stated and "rating" not in values:
            if "hv_mv" in values:
                continue  # a neutral of three windings refers to the rating of a pair
            record.refuse(
                f"{key} is {value.text}, but of what rating?",
                "add its rating, or state base: {power: ...} if it is on the common base",
                key,
            )
            return


def _impedance(record: Record, suffix: str = "", *, resistor_too: bool = False) -> Impedance | None:
    values = record.values
    z_key, r_key, x_key, l_key = _SPELLINGS[suffix]
    z, r, x = values.get(z_key), values.get(r_key), values.get(x_key) or values.get(l_key)
    if not (z or r or x):
        return None
    x_r = None if suffix else values.get("x_r")
    if not x_r and (not (r or x) if z else x and l_key not in values):
        return Impedance(z, r, x)  # z alone, or r and x: nothing can clash
    record.exclusive(z_key, x_key, l_key)
    record.exclusive(x_key, l_key)
    if x_r:
        record.exclusive(r_key, "x_r")
    if z and z.imag is not None:
        record.exclusive(z_key, r_key, *(["x_r"] if x_r else []))
    if r and not (z or x):
        if resistor_too:
            record.warn(f"it has {r_key} but no reactance", f"add {x_key}, if only as 0 ohm", r_key)
        else:
            record.refuse(f"{r_key} needs {x_key} or {z_key} beside it", f"add {x_key}", r_key)
    elif z and r and _is_above(r, z):
        record.refuse(
            f"{r_key} ({r.text}) is above the size of {z_key} ({z.text})",
            f"check both; write {x_key} if {z.text} is the reactance",
            r_key,
        )
    return Impedance(z, r, x, x_r)


def _is_above(a: Quantity, b: Quantity) -> bool:
    """Values in different kinds of unit are compared later, when the bases are known."""
    return (a.kind, a.unit.per_length) == (b.kind, b.unit.per_length) and abs(a.real) > abs(b.real)


def _impedances(record: Record, example: str, *, resistor_too: bool = False) -> dict[str, Any]:
    """The three sequences of an element that cannot be capacitive."""
    made: dict[str, Any] = {}
    for attribute, suffix in (("impedance", ""), ("negative", "2"), ("zero", "0")):
        impedance = _impedance(record, suffix, resistor_too=resistor_too)
        if impedance:
            made[attribute] = impedance
            if impedance.z and (impedance.z.imag or 0) < 0:
                remedy = "check the sign; a series capacitor goes under lines"
                record.refuse("its reactance cannot be negative", remedy, f"z{suffix}")
    if example and "impedance" not in made:
        record.refuse("it has no impedance", f"add one, such as {example}")
    return made


def _grid(record: Record) -> dict[str, Any]:
    values = record.values
    record.exclusive("fault_level", *_SPELLINGS[""])
    record.exclusive("x0_x1", *_ZERO_KEYS)
    made = _impedances(record, "", resistor_too=True)
    if "impedance" not in made and "fault_level" not in values:
        remedy = "add fault_level (such as 250 MVA, 12.5 kA or infinite) or an impedance"
        record.refuse("it has no fault level", remedy)
    if "r0_x0" in values and "x0_x1" not in values:
        record.refuse("r0_x0 needs x0_x1 beside it", "add x0_x1, or give r0 with x0", "r0_x0")
    if values.get("neutral") == "isolated":
        record.exclusive("neutral", "x0_x1", *_ZERO_KEYS)
    return made


def _machine_rating(record: Record, *shares: str) -> dict[str, Any]:
    """A rating in kW is divided by the `shares` that lead to kVA."""
    rating: Quantity | None = record.values.get("rating")
    if rating is None or rating.kind == "VA":
        return {"rating_mva": rating.real if rating else None}
    missing = [key for key in shares if key not in record.values]
    if missing:
        remedy = f"add {listing(missing)}, or give the rating in kVA"
        record.refuse(f"a rating of {rating.text} needs {listing(missing)}", remedy, "rating")
    rating_mva = rating.real
    for key in shares:
        rating_mva /= record.values.get(key, 1)
    return {"rating_mva": rating_mva}


def _generator(record: Record) -> dict[str, Any]:
    made = _impedances(record, "x: 15%, its subtransient reactance")
    rating: Quantity | None = record.values.get("rating")
    made["rated_mw"] = rating.real if rating and rating.kind == "W" else None
    return made | _machine_rating(record, "power_factor")


def _motor(record: Record) -> dict[str, Any]:
    values = record.values
    record.exclusive("locked_rotor", "z", "x", "l")
    if "locked_rotor" in values and record.sound:
        if "rating" not in values:
            record.refuse("locked_rotor needs a rating", "add its rating", "locked_rotor")
        written = f"1/{figure(values['locked_rotor'])} pu"
        values["z"] = Quantity(1 / values["locked_rotor"], None, PER_UNIT, written)
    made = _impedances(record, "x: 20% or locked_rotor: 6")
    made |= _machine_rating(record, "power_factor", "efficiency")
    rating: Quantity | None = values.get("rating")
    if rating and rating.kind == "W":
        made["shaft_mw"] = rating.real
    elif rating and "power_factor" in values and "efficiency" in values:
        made["shaft_mw"] = rating.real * values["power_factor"] * values["efficiency"]
    return made


def _check_neutrals(record: Record, sides: tuple[str, ...]) -> None:
    group = record.values.get("vector_group")
    for position, side in enumerate(sides):
        key = f"{side}_neutral"
        neutral = record.values.get(key)
        if group is None or neutral is None:
            continue
        if not group.windings[position].has_neutral and neutral != "isolated":
            remedy = "mark the earthed winding with N, as in Dyn11, or remove the key"
            record.refuse(f"{group.text} has no neutral on its {side} side", remedy, key)
        elif group.auto and neutral != "solid" and group.windings[position].has_neutral:
            remedy = "only a solid neutral is modelled; give its equivalent YNyn data instead"
            record.refuse(f"an autotransformer cannot take {key}", remedy, key)


def _transformer(record: Record) -> dict[str, Any]:
    values = record.values
    made = _impedances(record, "z: 7.5%")
    _check_neutrals(record, ("hv", "lv"))
    if "load_loss" in values:
        record.exclusive("load_loss", "r", "x_r")
        if "z" in values and values["z"].imag is not None:
            record.exclusive("z", "load_loss")
        if "rating" not in values:
            record.refuse("load_loss needs a rating", "add its rating", "load_loss")
    return made


def _three_winding(record: Record) -> dict[str, Any]:
    _check_neutrals(record, ("hv", "mv", "lv"))
    winding_kv = record.values.get("voltage")
    if winding_kv and winding_kv[0] < max(winding_kv):
        record.refuse("the first voltage is not the highest", "write them as hv/mv/lv", "voltage")
    made = {}
    for key in ("hv_mv", "hv_lv", "mv_lv"):
        pair: Record = record.values[key]
        given = _impedances(pair, "z: 12%")
        record.sound &= pair.sound
        if pair.sound:
            made[key] = Pair(pair.values.get("rating"), given["impedance"], given.get("zero"))
    return made


def _line(record: Record) -> dict[str, Any]:
    impedance = _impedance(record, resistor_too=True)
    if impedance is None:
        record.refuse("it has no impedance", "add one, such as z: 0.12+j0.39 ohm/km with a length")
    return {"impedance": impedance, "zero": _impedance(record, "0", resistor_too=True)}


def _reactor(record: Record) -> dict[str, Any]:
    return _impedances(record, "x: 0.5 ohm", resistor_too=True)


def _breaker(record: Record) -> dict[str, Any]:
    values = record.values
    if "bus" not in values:
        record.refuse("bus is missing", "name its bus; in a chain, source or the element before it")
    if "breaking" in values and values["breaking"].kind == "VA" and "voltage" not in values:
        remedy = "add its rated voltage, such as 7.2 kV, or give breaking in kA"
        record.refuse("breaking in MVA needs the breaker's own voltage", remedy, "breaking")
    return {}


_RULES: dict[str, Callable[[Record], dict[str, Any]]] = {
    "grid": _grid,
    "generator": _generator,
    "motor": _motor,
    "inverter": lambda record: {},
    "transformer": _transformer,
    "three_winding_transformer": _three_winding,
    "reactor": _reactor,
    "line": _line,
    "tie": lambda record: {},
    "breaker": _breaker,
}
