"""Every command and snippet of the README and the docs runs, and every link leads somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import fesection as fs
from fesection.cli.app import run
from fesection.section import Properties

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def commands(text):
    """Those of a shell block, but for installing and for running this very suite."""
    for line in text.replace("\\\n", " ").splitlines():
        for command in line.split("&&"):
            words = shlex.split(command, comments=True)
            if words and words[0] not in ("sudo", "python3", ".", "pip", "pytest"):
                yield words


@each_page
@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
def test_examples_run(page, tmp_path, monkeypatch):
    for folder in ("meshes", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert language in ("python", "sh", "toml", "csv", "text", "json")
        if title:
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, str(page), "exec"), names)
        for words in commands(text) if language == "sh" else ():
            if words[0] == "fesection":
                assert run(words[1:]) == 0, words
            else:
                assert words[0] == "python"
                environment = os.environ | {"PYTHONPATH": str(ROOT)}
                subprocess.run([sys.executable, *words[1:]], check=True, env=environment)


@each_page
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_every_public_name_is_documented():
    def words(name):
        return set(re.findall(r"\w+", (ROOT / "docs" / name).read_text(encoding="utf-8")))

    assert all(getattr(fs, name) for name in fs.__all__)
    assert set(fs.__all__) - words("python.md") == set()
    assert {field.name for field in fields(Properties)} - words("properties.md") == set()


@pytest.mark.parametrize("path", sorted((ROOT / "meshes").iterdir()), ids=lambda path: path.name)
@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
def test_samples_analyse(path):
    assert fs.analyze(path).accuracy.converged
