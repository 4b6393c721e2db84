"""The options that several commands share, so that each is spelled and explained one way."""

from collections.abc import Callable
from typing import Any

import click
from click.shell_completion import CompletionItem

Decorator = Callable[[Any], Any]

FORMATS = ("table", "json", "csv", "markdown")
FILE = click.Path(allow_dash=True, readable=False)  # for completion; the reader reports errors


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def offering(*words: str) -> Callable[[click.Context, click.Parameter, str], list[CompletionItem]]:
    """Completion for an option whose value the library checks."""
    return lambda ctx, param, typed: [CompletionItem(w) for w in words if w.startswith(typed)]


def output(*extra_formats: str) -> Decorator:
    formats = click.Choice((*FORMATS, *extra_formats), case_sensitive=False)
    return together(
        click.option("--format", type=formats, help="The form of the output. Default: table."),
        click.option("--get", metavar="FIELD", help="Print one JSON field's values, one a line."),
    )


encoding = click.option(
    "--encoding", metavar="NAME", help="Of the input, such as cp932. Default: detected."
)
explain = click.option("--explain", is_flag=True, help="Show the working.")
frequency = click.option("--frequency", metavar="F", help="50Hz or 60Hz, for mH and µF.")
at = click.option(
    "--at", metavar="BUS", multiple=True, help="Where to fault: a bus, or LINE@25%. Repeatable."
)
one_point = click.option(
    "--at", metavar="BUS", multiple=True, help="Where to fault: a bus, or LINE@25%."
)
flows = click.option(
    "--flows", is_flag=True, help="Each element's current, and each bus's voltage."
)
all_buses = click.option("--all", "all_buses", is_flag=True, help="Fault every bus.")
minimum = click.option(
    "--min", "minimum", is_flag=True, help="The minimum current, for protection settings."
)
break_time = click.option(
    "--break-time", metavar="T", help="The breaking current at this time, such as 0.1s."
)
duration = click.option(
    "--duration", metavar="T", help="The thermal current over this time, such as 1s."
)


def fault_type(default: str = "3lg") -> Decorator:
    return click.option(
        "--type",
        metavar="TYPE",
        multiple=True,
        shell_complete=offering("3lg", "1lg", "2ls", "2lg", "all"),
        help=f"3lg, 1lg, 2ls, 2lg or all (or 3ph, slg, ll, llg). Repeatable. Default: {default}.",
    )


study: Decorator = together(
    click.option("--zf", metavar="Z", help="The fault's own impedance, such as 5ohm."),
    click.option(
        "--method",
        metavar="METHOD",
        shell_complete=offering("classic", "iec60909"),
        help="classic or iec60909. Default: the case's, else classic.",
    ),
    click.option("--base", metavar="POWER", help="Show per unit on this base, such as 1000MVA."),
    click.option(
        "--without", metavar="NAME", multiple=True, help="Take an element out. Repeatable."
    ),
    click.option(
        "--with",
        "with_",
        metavar="NAME",
        multiple=True,
        help="Put an element in service. Repeatable.",
    ),
    encoding,
)
