"""All that a user's program may rely on: names, arguments, attributes, flags and JSON keys.

Run with a release installed, this prints what to freeze: `python tests/release/surface.py`.
"""

import contextlib
import inspect
import io
import json
import os
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path

import typer.main

import fesection as fs
from fesection.cli.app import app, run

FILES = Path(__file__).parent / "v1"
COMMANDS = [
    "analyze {files}/meshes/filled-tube.toml",
    "stress A45 --Vz 1 --My 1 --at 0,20 --cut=-30,20,30,20 --fy 100",
    "stress A45 --cases {files}/examples/wheel-cases.csv",
    "beam {files}/examples/rail-wheel.toml --at 900",
    "beam {files}/examples/beam-buckling.toml --buckling --second-order --modes 1",
    "analyze {files}/track/worn-head.ban --rail 60E1 --tol 0.01",
    "beam {files}/track/sleepers.toml --at 900 --vibration --modes 1 --tol 0.01",
    "beam {files}/track/solid.toml --at 100 --probe 100,0,0 --tol 0.1",
    "buckle rhs:b=50,h=50,t=1 --N -1 --E 2e5 --nu 0.3 --half-wave 40 --tol 0.1",
    "batch A45 nothing -o {scratch}/out.csv --workers 1",
    "export A45 --format nastran",
    "mesh A45 -o {scratch}/a.msh",
    "shapes",
    "shapes tee",
    "validate",
]


def arguments(function):
    """Each as its name, whether it may be given by position, and its default."""
    return [
        [p.name, p.kind is not p.KEYWORD_ONLY, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_") and p.name != "self"
    ]


def callables():
    named = {name: getattr(fs, name) for name in fs.__all__}
    named |= {f"shapes.{name}": getattr(fs.shapes, name) for name in fs.shapes.__all__}
    for name in ("Section", "Stress", "InputError", "AnalysisError", "AnalysisWarning"):
        del named[name]  # users get these, and do not make them
    return {name: arguments(function) for name, function in named.items()}


@cache
def results():
    """One of each kind of object that users get, by the way in which they get it."""
    section = fs.analyze(FILES / "meshes/filled-tube.toml")
    stress = section.stress(My=1, Ts=1)
    beam = fs.Beam.read(FILES / "examples/beam-buckling.toml")
    wheel = fs.Beam.read(FILES / "examples/rail-wheel.toml")
    response = wheel.solve("wheel")
    return {
        "section": section,
        "stress": stress,
        "stress.at()": stress.at((0, 0)),
        "stress.cut()": stress.cut((-500, 0), (500, 0)),
        "section.cases()": section.cases(My=[1, 2]),
        "line": fs.load("rectangle:b=2,h=1").regions[0].outline[0],
        "beam": beam,
        "response": response,
        "response.at()": response.at(900),
        "envelope": wheel.envelope(),
        "buckling": beam.buckling(modes=1),
        "outcome": fs.analyze_many([section.geometry], workers=1)[0],
    } | later_results()


def later_results():
    """Those of trains, bedding, vibration, the solid member and local buckling."""
    ends = [fs.Support(0, "pinned"), fs.Support(400, "roller")]
    usual = {"length": 400, "E": 2e5, "nu": 0.3, "density": 8e-9, "supports": ends}
    usual |= {"section": "rectangle:b=20,h=40", "points": {"top": (0, 20)}}
    track = fs.Beam(
        trains=[fs.Train([fs.Wheel(0, Fz=-1)])],
        beddings=[fs.Bedding(springs={"w": 1}, width=20)],
        **usual,
    )
    envelope = track.envelope()
    solid = fs.Beam(loads=[fs.Load(qz=-1)], theory="solid", **usual).envelope()
    return {
        "track": track,
        "crossing": envelope.governing,
        "envelope.extreme()": envelope.extreme("My"),
        "vibration": track.vibration(modes=1),
        "solid": solid,
        "solid.cut()": solid.governing.cut(100),
        "signature": fs.buckle("rhs:b=50,h=50,t=1", N=-1, E=2e5, nu=0.3, tol=0.1),
    }


def members(named):
    """The public attributes and methods of these objects, and of all that they lead to."""
    found, waiting = {}, list(named.items())
    seen = {type(value) for value in named.values()}
    for path, value in waiting:
        own = [f.name for f in fields(value)] if is_dataclass(value) else []
        for name in sorted({*dir(value), *own}):
            if name.startswith("_"):
                continue
            member = getattr(value, name)
            found[f"{path}.{name}"] = arguments(member) if inspect.isroutine(member) else None
            inner = first_item(member)
            if type(inner).__module__.startswith("fesection") and type(inner) not in seen:
                seen.add(type(inner))
                waiting.append((f"{path}.{name}", inner))
    return found


def first_item(value):
    """The first item of a collection, however deep it lies."""
    if isinstance(value, Mapping):
        value = list(value.values())
    plain = isinstance(value, list | tuple) and not hasattr(value, "_fields")
    return first_item(value[0]) if plain and value else value


def flags():
    return {
        f"{name} {flag}": [
            bool(getattr(option, "is_flag", False)),
            option.multiple,
            option.required,
        ]
        for name, command in typer.main.get_command(app).commands.items()
        for option in command.params
        for flag in option.opts
        if flag.startswith("-")
    }


def keys(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from keys(item, f"{path}.{key}")
    for item in value if isinstance(value, list) else ():
        yield from keys(item, path + "[]")


@cache
def document_keys(command):
    with tempfile.TemporaryDirectory() as scratch:
        words = [word.format(files=FILES, scratch=scratch) for word in command.split()]
        with contextlib.redirect_stdout(printed := io.StringIO()):
            run([*words, "--json"])
        found = set(keys(json.loads(printed.getvalue())))
        if os.path.exists(table := f"{scratch}/out.csv"):
            found |= set(Path(table).read_text("utf-8").splitlines()[0].split(","))
    return sorted(found)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    documents = {command: " ".join(document_keys(command)) for command in COMMANDS}
    surface = {"names": dict.fromkeys(fs.__all__), "callables": callables()}
    surface |= {"members": members(results()), "flags": flags(), "documents": documents}
    parts = (
        f'"{part}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in rows.items())
        for part, rows in surface.items()
    )
    print("{" + "\n},\n".join(parts) + "\n}}")
