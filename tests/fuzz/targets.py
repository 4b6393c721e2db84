"""Any input gives either a result with no NaN or a clear error. Anything else raises here."""

import dataclasses
import json
import math
from contextlib import suppress

import pucalc
from pucalc.casefile.importer.network import import_network
from pucalc.quantity.parse import Measure
from pucalc.quantity.units import KINDS
from pucalc.studies.fault.answer import run_fault
from pucalc.studies.fault.request import Request
from pucalc.studies.fault.working.steps import working
from pucalc.views.explain.sheet import explain
from pucalc.views.fault import fault_blocks
from pucalc.views.markdown import markdown
from pucalc.views.notation import PER_UNIT
from tests.casefile.test_importer import SMALL
from tests.support import EXAMPLES

_ANYTHING = Measure(tuple(KINDS), "any", complex_too=True, per_length_too=True)
_REQUESTS = (
    Request(flows=True),
    Request(types=("1lg", "2ls", "2lg"), flows=True, all_buses=True),
    Request(method="iec60909", break_time_s=0.1, duration_s=1),
    Request(minimum=True),
    Request(minimum=True, scenario="all", stage="steady"),
)


def quantity(data):
    with suppress(pucalc.CaseError):
        value = _ANYTHING.read(data.decode("utf-8", "replace"), "value")
        assert math.isfinite(abs(value.as_resistance))


def case(data):
    try:
        loaded = pucalc.loads(data)
    except pucalc.CaseError as error:
        assert str(error)
        return
    for request in _REQUESTS:
        with suppress(pucalc.CaseError):
            answer = run_fault(loaded, request)
            json.dumps(dataclasses.asdict(answer.result()), allow_nan=False)
            worked = [working(study) for study in answer.studies]
            explained = [explain(each, PER_UNIT) for each in worked]
            markdown(fault_blocks([each.summary for each in worked], explained, PER_UNIT))
    with suppress(pucalc.CaseError):
        pucalc.check(loaded)


def importer(data):
    with suppress(pucalc.CaseError):
        imported = import_network(data.decode("utf-8", "replace"), "net.json")
        assert imported.wanted or pucalc.loads(imported.text).elements


TARGETS = {
    "quantity": (
        quantity,
        [t.encode() for t in ("(2.8+j7.5) Ω/km", "95∠78 ohm", "1,250.5 kVA", "480Y/277 V")],
    ),
    "case": (case, [path.read_bytes() for path in EXAMPLES]),
    "importer": (importer, [SMALL.encode()]),
}
