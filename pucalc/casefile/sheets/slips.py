"""Cells that can be read, but that the rest of their table puts in doubt."""

from pucalc.casefile.sheets.cells import Cell, Row
from pucalc.casefile.sheets.columns import Head
from pucalc.casefile.sheets.values import MARKS, Values, is_blank
from pucalc.errors import CaseError
from pucalc.language import _
from pucalc.model.keys import Flag
from pucalc.quantity.numerals import NO_HABITS


def check_service(rows: list[Row], head: Head, values: Values) -> None:
    """Beside yes a dash may mean no, as may a gap among circles. Not given, both mean yes."""
    at = next((at for at, header in head.known.items() if header.key == "in_service"), 0)
    cells = [row.cells[at] for row in rows if at in row.cells]
    if (yes := next(filter(_is_yes, cells), None)) is None:
        return
    unclear = [cell for cell in cells if is_blank(cell)]
    if {MARKS.get(cell.text) for cell in cells} == {"true"}:
        unclear = [Cell(yes.sheet, row.number, at, "") for row in rows if at not in row.cells]
    for cell in unclear:
        what = _(
            "in_service is a dash or empty beside {text}, so it may mean either", text=yes.text
        )
        values.error(what, _("write true or false"), cell)


def _is_yes(cell: Cell) -> bool:
    try:
        return Flag().read(MARKS.get(cell.text, cell.text), "", NO_HABITS)
    except CaseError:
        return False
