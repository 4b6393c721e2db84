"""pucalc new, schema and import, which print a file."""

from pathlib import Path

import click

from pucalc.cli import options, streams
from pucalc.cli.declare import command
from pucalc.errors import CaseError
from pucalc.language import N_, language_in_use

TEMPLATES = Path(__file__).parent.parent / "casefile" / "templates"


@command(
    "new",
    N_("Print a commented case to start from."),
    N_(
        "chain (the default) is one path from a source, network names its buses, and earth has the"
        " data for earth faults. For low voltage: cubicle is a Japanese 6.6 kV cubicle, service a"
        " US 480Y/277 V service with a 120/240 V panel, and board a 230/400 V board with final"
        " circuits. ansi is a US plant by that method."
    ),
)
@click.argument(
    "template",
    type=click.Choice(
        ["chain", "network", "earth", "cubicle", "service", "board", "ansi"], case_sensitive=False
    ),
    default="chain",
)
def new_command(template: str) -> None:
    """pucalc new network | pucalc fault -"""
    folder = TEMPLATES if language_in_use() == "en" else TEMPLATES / language_in_use()
    streams.write_data((folder / f"{template}.yaml").read_text(encoding="utf-8"))


@command("schema", N_("Print the JSON Schema of a case file, for editors."))
def schema_command() -> None:
    """pucalc schema > pucalc.schema.json"""
    from pucalc.casefile.schema import case_schema
    from pucalc.views.records import as_json

    streams.write_data(as_json(case_schema(), ascii_only=True))


@command(
    "import",
    N_("Print a pandapower network (JSON) as a case."),
    N_(
        "What is left out is listed on standard error. Where short-circuit data is missing, the "
        "case says TODO and the exit status is 2."
    ),
)
@click.argument("path", metavar="FILE", type=options.FILE)
@options.encoding
def import_command(path: str, encoding: str | None) -> None:
    """pucalc import net.json > net.yaml"""
    from pucalc.casefile.importer.network import import_network

    text, left_out, wanted = import_network(streams.read_text(path, encoding), path)
    streams.write_data(text)
    streams.report_warnings(left_out)
    if wanted:
        raise CaseError(*wanted)
