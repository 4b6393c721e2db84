"""A whole case."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pucalc.errors import CaseError, Origin, Problem
from pucalc.language import N_
from pucalc.model.elements import Breaker, Element
from pucalc.quantity.parse import Quantity

DEFAULT_BASE_MVA = 100.0
ALONG_LINE = re.compile(r"(.+?) ?[@＠] ?([-+.]?\d.*)")  # a fault point such as L1@25%
# The name of each module in methods/, and its title.
METHODS = {"classic": N_("Classic %Z method"), "iec60909": N_("IEC 60909"), "ansi": N_("ANSI/IEEE")}
ALL_SCENARIOS = "all"


def has_interrupting_network(method: str) -> bool:
    """Such a method gives asymmetrical and interrupting currents, and rates breakers itself."""
    return method == "ansi"


class Scenario(NamedTuple):
    name: str
    put_in: tuple[str, ...]
    taken_out: tuple[str, ...]


class Project(NamedTuple):
    """The title block of the sheet."""

    title: str = ""
    client: str = ""
    author: str = ""
    checked_by: str = ""
    number: str = ""
    revision: str = ""
    date: str = ""


class Reordering(NamedTuple):
    """An element of a chain that does not stand where its file has it."""

    warning: Problem
    between: frozenset[str]  # the points whose currents that changes
    moved: str  # its own point changes too, but not as the end of the chain
    unbalanced: frozenset[str]  # the points where it changes only faults to earth


@dataclass(frozen=True, slots=True, kw_only=True)
class Case:
    """What a case file says. The points of a chain have been given bus names."""

    path: str
    origin: Origin = field(compare=False, repr=False)
    elements: tuple[Element, ...]  # a chain's are in order from its head
    breakers: tuple[Breaker, ...]
    buses: Mapping[str, float | None]  # every bus, with the kV stated for it
    aliases: Mapping[str, str]  # the end of a chain also answers to its element's name
    faults: tuple[str, ...]  # empty means every bus
    is_chain: bool
    lists_buses: bool  # under the key buses, which rules out a slip in a name
    name: str | None = None
    note: str = ""
    language: str | None = None
    project: Project = field(default_factory=Project)
    base_mva: float | None = None
    base_kv: float | None = None
    base_bus: str | None = None
    frequency_hz: float | None = None
    method: str = "classic"
    prefault: Quantity | None = None
    min_prefault: Quantity | None = None
    lv_tolerance: float | None = None
    scenarios: tuple[Scenario, ...] = ()
    ratings: str | tuple[float, ...] | None = None  # a series by name, or in kA
    notes: tuple[str, ...] = ()  # how the file was understood, where it left that open
    reorderings: tuple[Reordering, ...] = ()
    warnings: tuple[Problem, ...] = ()


class Unsupplied(CaseError):
    """A case that lacks only a source. It cannot be studied, but it can be drawn."""

    def __init__(self, case: Case, problem: Problem) -> None:
        super().__init__(problem)
        self.case = case
        self.args = case, problem  # so that it can be copied and pickled
