"""Runs every entry of tests/reference/*.yaml.

An entry has `run` (the arguments) and any of `stdin`, `exit`, `want` (JSON path: value, within the
relative `tol`), `prints` and `says` (patterns for standard output and standard error).
"""

import json
import re

import pytest
import yaml

from tests.support import EXAMPLES, ROOT, run

FOLDER = ROOT / "tests" / "reference"
ENTRIES = [
    entry
    for path in sorted(FOLDER.glob("*.yaml"))
    for entry in yaml.safe_load(path.read_text(encoding="utf-8"))
]


def look_up(document, path):
    found, many = [document], False
    for key, selector in re.findall(r"(\w+)|\[(.*?)\]", path):
        if key or selector.isdigit():
            found = [value[key or int(selector)] for value in found]
            continue
        found = [row for rows in found for row in rows]
        many |= selector == "*"
        for field, wanted in re.findall(r"(\w+)=([^,]*)", selector):
            found = [row for row in found if row[field] == wanted]
    assert many or len(found) == 1
    return found if many else found[0]


def test_every_example_case_has_figures():
    commands = " ".join(entry["run"] for entry in ENTRIES)
    assert EXAMPLES
    assert [path.name for path in EXAMPLES if f"cases/{path.name}" not in commands] == []


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["run"].replace("../", ""))
def test_reference(entry, monkeypatch):
    monkeypatch.chdir(FOLDER / "cases")
    done = run(entry["run"] + " --format json" * ("want" in entry), entry.get("stdin"))
    assert done.exit_code == entry.get("exit", 0), done.stderr
    for key, text in (("prints", done.stdout), ("says", done.stderr)):
        for pattern in entry.get(key, ()):
            assert re.search(pattern, text, re.I | re.M)
    for path, wanted in entry.get("want", {}).items():
        if {type(each) for each in (wanted if type(wanted) is list else [wanted])} <= {int, float}:
            wanted = pytest.approx(wanted, rel=float(entry.get("tol", 2e-5)), abs=1e-9)
        assert look_up(json.loads(done.stdout), path) == wanted, path
