"""`help()` is the reference, and the layout stays one that a newcomer can find the way in."""

import ast
import inspect
import re
from collections import Counter
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

import fesection as fs
from tests.release import surface

SOURCE = Path(fs.__file__).parent
PUBLIC = {name: getattr(fs, name) for name in fs.__all__}
PUBLIC |= {f"shapes.{name}": getattr(fs.shapes, name) for name in fs.shapes.__all__}


def unnamed(names, documented):
    words = set(re.findall(r"\w+", inspect.getdoc(documented) or ""))
    return [name for name in names if name not in words and not name.startswith("_")]


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_an_example_and_names_its_arguments(name):
    thing = PUBLIC[name]
    assert ">>>" in inspect.getdoc(thing)
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        assert unnamed(inspect.signature(thing).parameters, thing) == []


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
def test_every_field_and_method_of_a_result_is_explained():
    waiting, seen, lacking = list(surface.results().values()), set(), []
    for result in waiting:
        kind = type(result)
        if kind in seen or not kind.__module__.startswith("fesection"):
            continue
        seen.add(kind)
        own = [field.name for field in fields(kind)] if is_dataclass(kind) else []
        lacking += [f"{kind.__name__}.{name}" for name in unnamed(own, kind)]
        for name in {*dir(result), *own}:
            if name.startswith("_") or not hasattr(result, name):
                continue
            waiting.append(surface.first_item(getattr(result, name)))
            member = inspect.getattr_static(kind, name, None)
            member = getattr(member, "__func__", member)
            if name not in own and not inspect.getdoc(member) and unnamed([name], kind):
                lacking.append(f"{kind.__name__}.{name}")
    assert lacking == []


def test_no_two_classes_share_a_name():
    modules = (ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py"))
    names = Counter(n.name for m in modules for n in m.body if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
