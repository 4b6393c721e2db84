"""How a key is declared, once for the reader, the JSON Schema and the manual."""

from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from pucalc.language import _
from pucalc.model import japanese
from pucalc.quantity.numerals import tidy
from pucalc.text import canonical, folded

if TYPE_CHECKING:
    from pucalc.model.valuetypes import ValueType

_PRIMES = str.maketrans(dict.fromkeys("’‘′´`＇", "'") | dict.fromkeys('"”“″＂', "''"))


class Field(NamedTuple):
    key: str
    holds: "ValueType | Section | None"  # None: the reader of the whole case takes it apart
    help: str
    attribute: str = ""  # of the element, where it is not the key
    required: bool = False
    term: str = ""  # for {term} in the help: a key, a number or a marked noun
    aliases: tuple[str, ...] = ()  # other spellings, in lower case

    @property
    def meaning(self) -> str:
        return _(self.help, term=self.term and _(self.term))


class Section:
    """The keys of one mapping. `scope` picks the Japanese spellings that only it has."""

    def __init__(self, *fields: Field, scope: str = "") -> None:
        self.fields = {field.key: field for field in fields}
        self.required = [field.key for field in fields if field.required]
        self.scope = scope

    def japanese(self, key: str) -> tuple[str, ...]:
        return japanese.KEYS.get(key, ()) + japanese.KEYS.get(f"{self.scope}.{key}", ())

    def spellings(self, key: str) -> tuple[str, ...]:
        """All but the key itself."""
        return self.fields[key].aliases + self.japanese(key)

    @cached_property
    def aliases(self) -> dict[str, str]:
        return {canonical(other): key for key in self.fields for other in self.spellings(key)}

    def declared_key(self, written: str) -> str:
        """Primes are looked at first, as they tell xd″ from xd whichever way they were typed."""
        if written in self.fields:
            return written
        bare = written[1:-1] if written[:1] in "“‘" and written[-1:] in "”’" else written
        return self.aliases.get(canonical(bare.translate(_PRIMES))) or canonical(written)


def english_key(written: str) -> str:
    """For where the section is not known. A spelling of two keys stands for the later."""
    key = canonical(written)
    return key if key.isascii() and key[:1] != "%" else _keys().get(key, key)


@cache
def _keys() -> dict[str, str]:
    rows = japanese.KEYS.items()
    return {canonical(each): key for key, row in rows if "." not in key for each in row}


@cache
def _words() -> dict[str, str]:
    return {folded(tidy(each)): word for word, row in japanese.VALUES.items() for each in row}


def english_word(text: str) -> str:
    """A value that is one of a few words, in English and in lower case."""
    word = folded(tidy(text))
    return word if text.isascii() else _words().get(word, word)


def in_japanese(*words: str) -> list[str]:
    return [each for word in words for each in japanese.VALUES.get(word, ())]
