"""Help in a language with wide characters and no spaces, which click cannot wrap."""

from collections.abc import Iterable

import click

from pucalc.text import width, wrapped


class WideFormatter(click.HelpFormatter):
    def write_text(self, text: str) -> None:
        for number, paragraph in enumerate(text.split("\n\n")):
            is_verbatim = paragraph.startswith("\b\n")
            lines = paragraph.splitlines()[1:] if is_verbatim else self._wrapped(paragraph, 0)
            self.write("\n" if number else "")
            for line in lines:
                self.write(f"{'':{self.current_indent}}{line}\n")

    def write_dl(
        self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2
    ) -> None:
        rows = list(rows)
        column = min(max(width(term) for term, text in rows), col_max) + col_spacing
        for term, text in rows:
            lines = [""] * (width(term) + col_spacing > column) + self._wrapped(text, column)
            for line in lines:
                padding = " " * (column - width(term))
                self.write(f"{'':{self.current_indent}}{term}{padding}{line}".rstrip() + "\n")
                term = ""

    def _wrapped(self, text: str, left: int) -> list[str]:
        return wrapped(text.replace("\n", " "), max(self.width - self.current_indent - left, 20))
