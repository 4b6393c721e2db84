"""Marks text for people, under the names that gettext's tools look for.

A message is a whole sentence or label with named placeholders, so that another language can put
them in its own order. English needs no catalogue, and loads none.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gettext import NullTranslations

LANGUAGES = ("en", "ja")
LOCALES = Path(__file__).with_name("locale")


class _Speech:
    catalogue: "NullTranslations | None" = None
    usual: str | None = None  # while a case may choose: the language of one that does not


def _(message: str, /, **values: object) -> str:
    """The message in the language in use, with its values. A plain brace is written twice."""
    catalogue = _Speech.catalogue
    return (catalogue.gettext(message) if catalogue else message).format_map(values)


def N_(message: str) -> str:
    """Marks a message that is declared before the language is known. `_` translates it later."""
    return message


def language_in_use() -> str:
    return _Speech.catalogue.info().get("language", "en") if _Speech.catalogue else "en"


@cache
def catalogue_of(language: str) -> "NullTranslations | None":
    if language == "en":
        return None
    import gettext

    return gettext.translation("pucalc", LOCALES, [language], fallback=True)


@contextmanager
def speaking(catalogue: "NullTranslations | None", *, case_wins: bool = False) -> Iterator[None]:
    before = _Speech.catalogue, _Speech.usual
    _Speech.catalogue = catalogue
    _Speech.usual = language_in_use() if case_wins else None
    try:
        yield
    finally:
        _Speech.catalogue, _Speech.usual = before


def follow_case(language: str | None) -> None:
    """As a case is read. It has a say only on the command line, and with no --lang."""
    if _Speech.usual:
        _Speech.catalogue = catalogue_of(language or _Speech.usual)
