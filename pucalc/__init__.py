"""Short-circuit currents from nameplate values. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

__all__ = [
    "Base",
    "Case",
    "CaseError",
    "base",
    "check",
    "convert",
    "diff",
    "drop",
    "fault",
    "line",
    "load",
    "loads",
    "rebase",
    "solve",
    "wave",
]

if TYPE_CHECKING:
    from pucalc.casefile.reader import load, loads
    from pucalc.errors import CaseError
    from pucalc.model.case import Case
    from pucalc.perunit import Base
    from pucalc.studies.fault.answer import fault
    from pucalc.studies.gates.check import check
    from pucalc.studies.gates.diff import diff
    from pucalc.studies.lines.drop import drop
    from pucalc.studies.lines.line import line
    from pucalc.studies.perunit.base import base
    from pucalc.studies.perunit.convert import convert
    from pucalc.studies.perunit.rebase import rebase
    from pucalc.studies.sizing.solve import solve
    from pucalc.studies.wave import wave

_HOMES = {
    "Base": "perunit",
    "Case": "model.case",
    "CaseError": "errors",
    "base": "studies.perunit.base",
    "check": "studies.gates.check",
    "convert": "studies.perunit.convert",
    "diff": "studies.gates.diff",
    "drop": "studies.lines.drop",
    "fault": "studies.fault.answer",
    "line": "studies.lines.line",
    "load": "casefile.reader",
    "loads": "casefile.reader",
    "rebase": "studies.perunit.rebase",
    "solve": "studies.sizing.solve",
    "wave": "studies.wave",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Imported on first use, so that a command loads only what it runs.
        if name not in _HOMES:
            raise AttributeError(f"module 'pucalc' has no attribute {name!r}")  # not translated
        return getattr(import_module(f"pucalc.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
