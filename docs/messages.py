"""Brings the translations up to date with the code, and compiles them: `make messages`.

A new message is added untranslated and one that is gone is dropped. Nothing is guessed from a
similar message, since a near miss in a warning is worse than English.
"""

import ast
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import click
from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).resolve().parents[1] / "pucalc"
CATALOGUES = sorted(PACKAGE.glob("locale/*/LC_MESSAGES/*.po"))
SOURCES = {"pucalc": PACKAGE, "click": Path(click.__file__).parent}
MARKS = {"_": 1, "N_": 1, "ngettext": 2}  # how many of its arguments are the message
HEADERS = ("Language", "Plural-Forms", "MIME-Version", "Content-Type", "Content-Transfer-Encoding")

Id = str | tuple[str, ...]


class Catalogue(Catalog):
    @property
    def mime_headers(self) -> list[tuple[str, str]]:
        """Without the dates and Babel's version, which change when no message does."""
        return [(name, value) for name, value in super().mime_headers if name in HEADERS]


def marked(path: Path) -> Iterator[Id]:
    """In the order of the file. Babel's own extractor warns of each f-string among the values."""
    calls = [n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        texts = call.args[: MARKS.get(getattr(call.func, "id", ""), 0)]
        if texts and all(isinstance(text, ast.Constant) for text in texts):
            yield tuple(text.value for text in texts) if texts[1:] else texts[0].value


def extracted(domain: str) -> dict[Id, list[str]]:
    """Each message, with the files that use it."""
    root = SOURCES[domain]
    files: dict[Id, list[str]] = {}
    for name in sorted(path.relative_to(root.parent).as_posix() for path in root.rglob("*.py")):
        for message in dict.fromkeys(marked(root.parent / name)):
            files.setdefault(message, []).append(name)
    if domain == "click":
        files.setdefault("required", ["click/core.py"])  # it reaches `_` through a variable
    return files


def read(path: Path) -> Catalog:
    return read_po(BytesIO(path.read_bytes()), abort_invalid=True)


def merged(path: Path) -> Catalogue:
    """The code's messages, with the translations and comments that the file has for them."""
    old = read(path)
    new = Catalogue(old.locale, header_comment=old.header_comment, fuzzy=False)
    for text, files in extracted(path.stem).items():
        message = new.add(text, locations=[(file, None) for file in files])
        message.flags = set()  # Babel takes the "% o" of "5% of" for a placeholder
        if was := old.get(text):
            message.string, message.user_comments = was.string, was.user_comments
            message.flags = was.flags & {"fuzzy"}
    return new


def source(catalogue: Catalogue) -> bytes:
    write_po(file := BytesIO(), catalogue, width=0)
    return file.getvalue().rstrip() + b"\n"


def compiled(catalogue: Catalogue) -> bytes:
    write_mo(file := BytesIO(), catalogue)
    return file.getvalue()


def untranslated(catalogue: Catalog) -> list[Id]:
    return [
        message.id
        for message in catalogue
        if message.id
        if message.fuzzy or not (all(message.string) if message.pluralizable else message.string)
    ]


if __name__ == "__main__":
    for path in CATALOGUES:
        catalogue = merged(path)
        path.write_bytes(source(catalogue))
        path.with_suffix(".mo").write_bytes(compiled(catalogue))
        for message in untranslated(catalogue):
            print(f"{path.relative_to(PACKAGE.parent)}: to translate: {message!r}")
