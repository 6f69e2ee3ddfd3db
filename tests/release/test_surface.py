"""A program written against any release keeps working. Never edit the frozen JSON files."""

import json
from pathlib import Path

import pytest

import fesection as fs
from tests.release import surface

RELEASES = [json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("*.json")]
pytestmark = [
    pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning"),
    pytest.mark.parametrize("released", RELEASES),
]


def breaks(old, new):
    """The ways in which a call that suited the arguments `old` could fail with `new`."""
    now = {name: default for name, _, default in new}
    found = [f"{name} is gone" for name, _, _ in old if name not in now]
    found += [
        f"the default of {name} changed"
        for name, _, default in old
        if default is not None and now.get(name, default) != default
    ]
    before = {name for name, _, _ in old}
    found += [f"{name} is now needed" for name in now.keys() - before if now[name] is None]
    ordered, reordered = ([name for name, by_place, _ in each if by_place] for each in (old, new))
    return found + ["the order changed"] * (reordered[: len(ordered)] != ordered)


def test_functions_and_classes(released):
    assert released["names"].keys() <= set(fs.__all__)
    now = surface.callables()
    broken = {name: breaks(old, now[name]) for name, old in released["callables"].items()}
    assert {name: ways for name, ways in broken.items() if ways} == {}


def test_members_of_results(released):
    results, broken = surface.results(), {}
    for path, old in released["members"].items():
        root = max((root for root in results if path.startswith(root + ".")), key=len)
        member = results[root]
        for name in path.removeprefix(root + ".").split("."):
            member = getattr(surface.first_item(member), name)
        broken[path] = [] if old is None else breaks(old, surface.arguments(member))
    assert {path: ways for path, ways in broken.items() if ways} == {}


def test_flags(released):
    now = surface.flags()
    assert {flag: now.get(flag) for flag in released["flags"]} == released["flags"]
    needed = {flag for flag, (_, _, required) in now.items() if required}
    commands = {flag.split()[0] for flag in released["flags"]}
    assert {flag for flag in needed if flag.split()[0] in commands} <= released["flags"].keys()


@pytest.mark.parametrize("command", surface.COMMANDS)
def test_json_keys(released, command):
    assert set(released["documents"].get(command, "").split()) <= set(
        surface.document_keys(command)
    )
