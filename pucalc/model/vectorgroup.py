"""A transformer's vector group, such as Dyn11 or YNyn0d5."""

import re
from typing import NamedTuple

from pucalc.errors import refusal
from pucalc.text import folded

_WINDING = r"(yn|zn|y|z|d|a)(1[01]|0?[0-9])?"
_NAMES = {"y": "star", "d": "delta", "z": "zigzag"}


class Winding(NamedTuple):
    connection: str  # star, delta or zigzag
    has_neutral: bool
    clock: int | None  # its lag behind the high-voltage winding, in steps of 30°


class VectorGroup(NamedTuple):
    """The windings from the highest voltage down."""

    text: str
    windings: tuple[Winding, ...]
    auto: bool


def read_vector_group(text: str, count: int, label: str) -> VectorGroup:
    letters = re.sub(r"[,/-]", "", folded(text))
    found = re.fullmatch(r"(yn|zn|y|z|d)" + _WINDING * (count - 1), letters)
    if found is None:
        example = "Dyn11, YNd1 or Yzn5" if count == 2 else "YNyn0d11"
        raise refusal(
            f"{label} {text} is not a vector group of {count} windings",
            f"write it as on the nameplate, such as {example}",
        )
    first, *rest = found.groups()
    high = Winding(_NAMES[first[0]], first.endswith("n"), 0)
    windings = [high]
    for code, clock in zip(rest[::2], rest[1::2], strict=True):
        code = first if code == "a" else code  # an autotransformer shares its star point
        winding = Winding(_NAMES[code[0]], code.endswith("n"), int(clock) if clock else None)
        odd = (high.connection == "star") != (winding.connection == "star")
        if winding.clock is not None and winding.clock % 2 != odd:
            raise refusal(
                f"{label} {text} has a clock number that its windings cannot have",
                f"{high.connection}-{winding.connection} takes an {'odd' if odd else 'even'} "
                f"number, such as {'1, 5 or 11' if odd else '0 or 6'}",
            )
        windings.append(winding)
    return VectorGroup(text, tuple(windings), auto="a" in rest)
