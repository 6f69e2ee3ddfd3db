"""The picture of an ambiguous drawing's parts."""

import pickle

import pytest
import shapely
from PIL import Image

import fesection as fs
from fesection.cli.app import run
from fesection.output.parts import parts_figure

SHAPES = (
    '<g id="钢 $x^$"><path fill-rule="evenodd" d="M0 0h40v20h-40z M5 5h30v10h-30z"/></g>'
    '<g id="seal"><rect x="50" width="10" height="10"/></g>'
)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "two.svg").write_text(f"<svg>{SHAPES}</svg>", encoding="utf-8")
    return tmp_path / "two.svg"


@pytest.fixture
def choice(path):
    with pytest.raises(fs.AmbiguousSection) as caught:
        fs.load(path)
    return caught.value


def test_the_error_survives_pickling(choice):
    copy = pickle.loads(pickle.dumps(choice))
    assert str(copy) == str(choice)
    assert [(p.number, p.area, len(p.holes)) for p in copy.parts] == [(1, 500, 1), (2, 100, 0)]


def test_each_number_stands_on_the_part_that_it_chooses(choice, path):
    (axes,) = parts_figure(choice).axes
    assert [tag.get_text() for tag in axes.texts] == ["1", "2"]
    for tag in axes.texts:
        (region,) = fs.load(path, part=int(tag.get_text())).regions
        outline, *holes = ([curve.start for curve in loop] for loop in region.loops)
        assert shapely.contains_xy(shapely.Polygon(outline, holes), *tag.xy)
    assert axes.get_legend().get_texts()[1].get_text() == "2: area 100, layer seal"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("choosing", [[], ["--part", "3"]])
def test_the_command_draws_the_choice_and_still_fails(path, capsys, choosing):
    picture = path.with_name("parts.png")
    assert run(["analyze", str(path), "--plot", str(picture), *choosing]) == 2
    assert "parts.png" in capsys.readouterr().err
    with Image.open(picture) as image:
        assert image.width > 500
