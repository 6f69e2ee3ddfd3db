import pickle
import re
from dataclasses import fields

import pytest

import fesection as fs
from fesection.section import Accuracy, Cases, Properties, Section, Stiffness, Stress
from fesection.section.stress.cut import Cut
from fesection.section.stress.extremes import Extreme, Extremes, Range
from fesection.section.stress.resultants import Resultants
from fesection.section.stress.values import StressValues

RECORDS = [Section, Properties, Stiffness, Accuracy, Stress, Cases, Cut]
RECORDS += [Extreme, Extremes, Range, Resultants, StressValues]


@pytest.mark.parametrize("record", RECORDS)
def test_help_explains_every_field(record):
    attributes = record.__doc__.split("Attributes:")[1].split("Example:")[0]
    explained = re.findall(r"\w+", " ".join(re.findall(r"^ +([\w, ]+): ", attributes, re.M)))
    assert {f.name for f in fields(record) if f.name[0] != "_"} <= set(explained)


@pytest.mark.parametrize("used", [False, True])
def test_results_survive_pickling(two_layers, used):
    def results(stress):
        cut = stress.cut((0, 10), (100, 30))
        return stress.section.properties, stress.extremes, stress.at((3, 4)).tau, cut.flow

    stress = fs.analyze(two_layers.geometry).stress(My=1e6, Vz=1e3, Ts=1e5)
    if used:  # so that what it has cached goes along
        results(stress)
    assert results(pickle.loads(pickle.dumps(stress))) == results(stress)
    cases = pickle.loads(pickle.dumps(stress.section.cases(N=[1, 3, 2])))
    assert cases.governing == 1
