"""The calculation sheet: one self-contained page, with no date so that it can be compared."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from pucalc import __version__
from pucalc.errors import CaseError
from pucalc.language import _
from pucalc.model.case import Case
from pucalc.studies.fault.neighbourhood import MOST_BUSES, Neighbourhood
from pucalc.studies.fault.summary import MOST_LISTED
from pucalc.studies.gates.verdicts import Gate
from pucalc.studies.sheet import Sheet
from pucalc.studies.wave import WaveResult
from pucalc.text import file_label, listing, printable
from pucalc.views.blocks import Block, Bullets, Column, Heading, Paragraph, Table
from pucalc.views.check import check_blocks
from pucalc.views.diagram.layout import lay_out
from pucalc.views.diagram.sketch import Sketch, sketch
from pucalc.views.elements import element_blocks
from pucalc.views.explain.duties import verdict_blocks
from pucalc.views.explain.sheet import working_blocks
from pucalc.views.fault import answer_blocks
from pucalc.views.flows import flow_blocks
from pucalc.views.notation import PER_UNIT
from pucalc.views.pictures.schematic import schematic
from pucalc.views.pictures.waveform import waveform_picture

_MOST_COLUMNS = 7  # of a diagram, for labels of about 6 pt on A4


class Picture(NamedTuple):
    svg: Markup
    caption: str


Section = tuple[str, list[Block | Picture]]


def report(sheet: Sheet) -> str:
    case = sheet.working.summary.case
    file = PurePath(file_label(case.path)).name
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    pages.filters["kind"] = lambda block: type(block).__name__
    return pages.get_template("report.html").render(
        title=_("Short-circuit calculation: {name}", name=case.name or file),
        heading=case.name or _("Short-circuit calculation"),
        subtitle=_(
            "Short-circuit calculation sheet for {file}, by pucalc {v}", file=file, v=__version__
        ),
        footer=_("Calculated with pucalc {v}.", v=__version__),
        note=case.note.splitlines(),
        sections=[section for section in _sections(sheet) if section[1]],
    )


def _sections(sheet: Sheet) -> Iterator[Section]:
    study = sheet.working.summary
    yield _("Results"), [*answer_blocks(study), *(b for f in study.faults for b in flow_blocks(f))]
    warnings = [warning.sentence() for warning in study.warnings]
    yield _("Warnings"), [Bullets(warnings)] if warnings else []
    yield _("Breakers"), _breakers(sheet.breakers) if sheet.breakers else []
    yield (
        _("Inputs"),
        [
            *_inputs(study.case),
            Heading(_("On the common base")),
            *element_blocks(study, (), PER_UNIT),
        ],
    )
    notes = (_("{text}.", text=note) for note in study.case.notes)
    yield _("Assumptions"), [Bullets([*(each.text for each in study.assumptions), *notes])]
    drawing = _legible_sketch(sheet.neighbourhood)
    svg = _inline(schematic(drawing, "svg", titled=False), "d")
    yield _("Impedance diagram"), [Picture(svg, " ".join(drawing.notes))]
    yield _("Working"), [*working_blocks(sheet.working, PER_UNIT)]
    if isinstance(sheet.breakers, Gate) and study.method == "ansi":  # whose factors are its point
        yield _("Working of the duties"), [*verdict_blocks(sheet.breakers)]
    yield _("Waveform"), _waveform(sheet.wave) if sheet.wave else []


def _legible_sketch(around: Neighbourhood) -> Sketch:
    """Of as many buses as fit the page's width."""
    for most_buses in range(MOST_BUSES, 0, -1):
        drawing = sketch(around, most_buses)
        if len({column for row, column in lay_out(drawing).cells()}) <= _MOST_COLUMNS:
            break
    return drawing


def _inputs(case: Case) -> list[Block]:
    settings = case.origin.written()
    stated = [
        f"{k}: {text}"
        for k, text in settings.items()
        if k.split()[0] not in ("name", "note", "define", "buses")
    ]
    buses = [
        f"{key.removeprefix('buses ')} {text}"
        for key, text in settings.items()
        if key.startswith("buses ")
    ]
    stated += [f"buses: {listing(buses, most=MOST_LISTED)}"] if buses else []
    everything = (*case.elements, *case.breakers)
    rows = []
    for element in everything[:MOST_LISTED]:
        written = element.origin.written().items()
        values = "; ".join(
            f"{k} {text}" for k, text in written if k not in ("name", *element.bus_keys)
        )
        rows.append([element.name, element.noun, " – ".join(element.buses), values])
    columns = [
        Column(_("Name"), "name"),
        Column(_("Kind"), "name"),
        Column(_("Buses"), "name"),
        Column(_("As written"), "prose"),
    ]
    blocks: list[Block] = (
        [Bullets(stated), Table(columns, rows)] if stated else [Table(columns, rows)]
    )
    if rest := len(everything[MOST_LISTED:]):
        blocks.append(Paragraph(_("The case file holds {n:,} more.", n=rest), "quiet"))
    return blocks


def _breakers(gate: Gate | CaseError) -> list[Block | Picture]:
    if isinstance(gate, CaseError):
        failed = Paragraph(_("The breakers could not be checked."), "bad")
        return [failed, Bullets([problem.sentence() for problem in gate.problems])]
    return [*check_blocks(gate)]


def _waveform(wave: WaveResult | CaseError) -> list[Block | Picture]:
    if isinstance(wave, CaseError):
        return [Paragraph(_("There is none: {cause}.", cause=wave.problems[0].what), "quiet")]
    caption = _(
        "The largest sample depends on the inception angle, so it differs a little from the peak "
        "by κ."
    )
    return [Picture(_inline(waveform_picture(wave, "svg"), "w"), caption)]


def _inline(svg: bytes, prefix: str) -> Markup:
    """Inside HTML an SVG needs no header or namespaces, but its ids must be its own."""

    def own_tag(tag: re.Match[str]) -> str:
        bare = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0])
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}", bare)

    text = svg.decode()
    # matplotlib has escaped every name, so each < here opens a real tag.
    return Markup(re.sub("<[^>]*>", own_tag, text[text.index("<svg") :]))
