"""Every message is translated, with its placeholders, and the compiled catalogues are current."""

import gettext
import re
import runpy
from string import Formatter
from types import SimpleNamespace

import pytest

from tests.support import ROOT

messages = SimpleNamespace(**runpy.run_path(ROOT / "docs" / "messages.py"))
JAPANESE = ROOT / "pucalc" / "locale" / "ja" / "LC_MESSAGES"
each_catalogue = pytest.mark.parametrize(
    "path", [JAPANESE / "pucalc.po", JAPANESE / "click.po"], ids=lambda path: path.name
)


def pairs(path):
    """English and its translation. Japanese has one form, which stands for the plural."""
    for message in messages.read(path):
        if message.pluralizable:
            yield message.id[-1], message.string[0]
        elif message.id:
            yield message.id, message.string


def placeholders(text):
    braces = {field[1:] for field in Formatter().parse(text) if field[1] is not None}
    return braces | set(re.findall(r"%\(\w+\)[a-z]", text))


def options(text):
    return set(re.findall(r"(?<![A-Za-z-])(?:--[a-z][a-z-]*|-o\b)", text, re.ASCII))


def test_the_catalogue_has_the_messages_of_the_code_and_no_others():
    """click's is not held to this, or each of its releases would fail the tests."""
    path = JAPANESE / "pucalc.po"
    catalogue = messages.read(path)
    listed = {message.id for message in catalogue if message.id} | set(catalogue.obsolete)
    assert listed == set(messages.extracted("pucalc")), "run make messages"


@each_catalogue
def test_every_message_is_translated(path):
    assert messages.untranslated(messages.read(path)) == []


@each_catalogue
@pytest.mark.parametrize("found_in", [placeholders, options])
def test_a_translation_keeps_what_its_english_names(path, found_in):
    assert [pair for pair in pairs(path) if found_in(pair[0]) != found_in(pair[1])] == []


@each_catalogue
def test_the_compiled_catalogue_is_current(path):
    with path.with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)._catalog
    # A message with a plural is filed under its singular and the number of the form.
    written = {
        (m.id[0], 0) if m.pluralizable else m.id: m.string[0] if m.pluralizable else m.string
        for m in messages.read(path)
        if m.id
    }
    del compiled[""]
    assert compiled == written, "run make messages"


def test_merging_keeps_translations_and_guesses_none(tmp_path):
    path = tmp_path / "pucalc.po"
    path.write_text(
        'msgid ""\nmsgstr "Language: ja\\nContent-Type: text/plain; charset=utf-8\\n"\n\n'
        '# a remark\nmsgid "Breaker"\nmsgstr "遮断器"\n\n'
        '#, fuzzy\nmsgid "Margin"\nmsgstr "余白"\n\n'
        'msgid "no such files"\nmsgstr "なし"\n',
        "utf-8",
    )
    path.write_bytes(first := messages.source(messages.merged(path)))
    merged = messages.read(path)
    assert (merged["Breaker"].string, merged["Breaker"].user_comments) == ("遮断器", ["a remark"])
    assert {"no such file", "Margin"} <= set(messages.untranslated(merged))
    assert "なし" not in first.decode()
    assert messages.source(messages.merged(path)) == first
