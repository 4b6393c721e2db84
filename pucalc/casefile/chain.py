"""A case that names no bus is a chain: put its elements in order and name the points between."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from pucalc.errors import Findings
from pucalc.model.elements import Element, Generator, Grid, Line, Reactor, Transformer
from pucalc.model.windings import Span, matches, mismatch, orient
from pucalc.text import listing, volts

HEAD = "source"
_USE_BUSES = "give every element its bus, or its from and to"


class Chain(NamedTuple):
    sources: list[Element]
    series: list[Element]  # from the head to the end
    notes: list[str]

    @property
    def points(self) -> list[str]:
        return [HEAD, *(element.name for element in self.series)]

    def connected(self, end: str) -> tuple[Element, ...]:
        """The elements with their buses. `end` is the name of the last point."""
        points = [*self.points[:-1], end]
        return (
            *(replace(source, buses=(points[0],)) for source in self.sources),
            *(
                replace(e, buses=ends)
                for e, ends in zip(self.series, pairwise(points), strict=True)
            ),
        )


def lay_out(
    elements: list[Element], stated_kv: dict[str, float | None], findings: Findings
) -> Chain:
    """`stated_kv` holds the voltages that the case gives to points."""
    sources: list[Element] = [e for e in elements if isinstance(e, Grid | Generator)]
    written = [e for e in elements if isinstance(e, Transformer)]
    links = [e for e in elements if isinstance(e, Reactor | Line)]
    for element in elements:
        if not isinstance(element, Grid | Generator | Transformer | Reactor | Line):
            findings.add(element.problem("a chain has no set place for it", _USE_BUSES))
        elif element.name == HEAD and not isinstance(element, Grid | Generator):
            findings.add(element.problem(f"{HEAD} is the head of the chain", "rename it", "name"))
    known_kv = [
        [kv] if (kv := stated_kv.get(name)) else [] for name in (HEAD, *(t.name for t in written))
    ]
    known_kv[0] += [source.voltage_kv for source in sources if source.voltage_kv]
    transformers = _oriented(written, known_kv)
    _check_transformers(written, findings)
    _check_sources(sources, transformers, findings)

    notes: list[str] = []
    level_kv = _level_voltages(known_kv, transformers)
    levels: list[list[Element]] = [[]]
    levels += ([transformer] for transformer in transformers)
    for link in links:
        levels[_level_of(link, level_kv, transformers, findings, notes)].append(link)
    return Chain(sources, [element for level in levels for element in level], notes)


def _oriented(transformers: list[Transformer], known_kv: list[list[float]]) -> list[Transformer]:
    """Each with its voltages in the order of the chain."""
    spans = {i: Span((i, i + 1), t.winding_kv) for i, t in enumerate(transformers) if t.winding_kv}
    reverse = orient(list(spans.values()), dict(enumerate(known_kv))).reverse
    turned = list(transformers)
    for index, (position, span) in enumerate(spans.items()):
        if reverse[index]:
            turned[position] = replace(turned[position], winding_kv=span.winding_kv[::-1])
    return turned


def _check_transformers(transformers: list[Transformer], findings: Findings) -> None:
    for first, second in pairwise(transformers):
        first_kv, second_kv = first.terminal_kv[0], second.terminal_kv[0]
        if first_kv and second_kv and matches(second_kv, first_kv):
            what = f"it starts at {volts(second_kv)}, as {first.name} does: are they side by side?"
            remedy = (
                "if so, write one with parallel: 2, or name the buses; if in series, write each "
                "voltage from the source's side"
            )
            findings.add(second.problem(what, remedy, "voltage"))


def _check_sources(
    sources: list[Element], transformers: list[Transformer], findings: Findings
) -> None:
    rated = [(source.voltage_kv, source) for source in sources if source.voltage_kv]
    rated.sort(key=lambda pair: -pair[0])
    for voltage_kv, source in rated[1:]:
        if not matches(voltage_kv, rated[0][0]):
            what = (
                f"at {volts(voltage_kv)} it cannot stand beside {rated[0][1].name} "
                f"({volts(rated[0][0])}) at the head of a chain"
            )
            findings.add(source.problem(what, _USE_BUSES, "voltage"))
    if not transformers:
        return
    first = transformers[0]
    both_kinds = len({source.kind for source in sources}) == 2
    steps_down = first.winding_kv and first.winding_kv[0] > first.winding_kv[1]
    for source in sources:
        if source.voltage_kv:
            continue
        if both_kinds:
            what = f"with a grid and a generator, which side of {first.name} is each on?"
            remedy = f"add its voltage if both are at the head; if not, {_USE_BUSES}"
            findings.add(source.problem(what, remedy))
        elif steps_down and isinstance(source, Generator):
            what = f"it has no voltage, and would stand on the high side of {first.name}"
            findings.add(source.problem(what, "add its voltage, which tells the side"))


def _level_voltages(
    known_kv: list[list[float]], transformers: list[Transformer]
) -> list[list[float]]:
    """The stated and nameplate voltages at the head and after each transformer."""
    levels = [list(voltages) for voltages in known_kv]
    for position, transformer in enumerate(transformers):
        for side, kv in enumerate(transformer.winding_kv or ()):
            levels[position + side].append(kv)
    return levels


def _level_of(
    link: Reactor | Line,
    level_kv: list[list[float]],
    transformers: list[Transformer],
    findings: Findings,
    notes: list[str],
) -> int:
    last = len(transformers)
    if not last:
        return last
    if link.voltage_kv is None:
        if any(part.kind != "pu" for part in link.impedance.parts):
            if last > 1:
                choices = listing((volts(kv[0]) for kv in level_kv if kv), "or")
                remedy = f"add its voltage{f': {choices}' if choices else ''}"
                findings.add(link.problem("its ohms could be at several voltage levels", remedy))
            at_kv = f", at {volts(level_kv[last][0])}" if level_kv[last] else ""
            notes.append(
                f"{link.title} has no voltage, so it stands after {transformers[-1].name}{at_kv}"
            )
        return last
    fitting = [
        (mismatch(link.voltage_kv, kv), -level)
        for level, voltages in enumerate(level_kv)
        for kv in voltages
        if matches(link.voltage_kv, kv)
    ]
    level = -min(fitting)[1] if fitting else last
    if len({other for _, other in fitting}) > 1:
        where = f"after {transformers[level - 1].name}" if level else "at the head"
        what = f"several levels match its voltage; it was put {where}"
        findings.warn(*link.problem(what, f"to put it elsewhere, {_USE_BUSES}", "voltage"))
    return level
