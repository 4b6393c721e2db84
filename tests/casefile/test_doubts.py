import pytest

from tests.support import study

SUPPLY = "base: {power: 10 MVA}\ngrids: [{bus: Main, voltage: 10 kV, fault_level: 100 MVA}]\n"


def branch(kind, keys):
    return f"{kind}: [{{from: Main, to: B, {keys}}}]\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("generators: [{bus: MAIN, rating: 1 MVA, x: 9%}]", "MAIN and Main are taken as two"),
        ("generators: [{bus: Mian, rating: 1 MVA, x: 9%}]", "its bus Mian; did you mean Main?"),
        ("motors: [{bus: M, rating: 1 MVA, x: 9%}]", "only motors give current"),
        ("motors: [{bus: Main, rating: 1 MVA, x: 9%}, {bus: Main, x: 9%}]", "taken as 10 MVA"),
        (branch("transformers", "rating: 1 MVA, z: 5.75 pu"), "575% of its rating"),
        (branch("transformers", "rating: 1 MVA, z: 0.0575%"), "0.0575% of its rating"),
        (branch("transformers", "rating: 1 MVA, z: 5%, voltage: 10000/0.4 V"), "winding of 0.4 V"),
        (branch("lines", "r: 0.1 ohm/km, x: 0.3 ohm, length: 2 km"), "x is a total"),
        (branch("lines", "z: 1 ohm, x_r: 0.1, z0: 4 ohm"), "z0 has no resistance"),
        (branch("lines", "z: -1+j9 ohm"), "is negative"),
        (branch("lines", "x: '0,2 ohm/km', length: '12,500 m'"), "means thousands"),
    ],
)
def test_a_likely_slip_warns(text, words):
    assert words in " ".join(study(SUPPLY + text).warnings)
