"""Pickles, and the match between the result classes and the library's JSON."""

import pickle
import shutil

import pytest
from conftest import FIXTURES, fixture

import pathcut
from pathcut._record import Record
from pathcut.life_data import LawFit

TREE = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><and><basic-event name="a"/><not><basic-event name="b"/></not></and></define-gate>
</define-fault-tree><include file="data.xml"/></opsa-mef>"""
DATA = """<opsa-mef><model-data>
<define-basic-event name="a"><GLM><float value="0.1"/><float value="0.2"/><float value="0.3"/>
<system-mission-time/></GLM></define-basic-event>
<define-basic-event name="b"><float value="0.25"/></define-basic-event>
</model-data></opsa-mef>"""
PLANT = """[components]
A = { mttf = 90, mttr = 10, price = 2, type = "x", output = 3 }
B = { law = "weibull", shape = 2, scale = 100, mttr = 5, price = 1, type = "y" }
[system]
formula = "A | B"
"""


def copied(value):
    return pickle.loads(pickle.dumps(value))


def results():
    bridge, plant, generators = fixture("bridge.toml", p=0.9), pathcut.loads(PLANT), fixture("generators.toml", time=9)
    yield from (bridge.analyze(), bridge.analyze(p=None), generators.analyze(), bridge.check(), bridge.pairs())
    yield from (fixture("race-car.toml").analyze(time=305), bridge.explain(), bridge.bounds())
    yield from (bridge.reliability(fraction=True), bridge.reliability(method="simulation", samples=1000))
    yield from (bridge.paths(by_order=True, max_order=2), plant.importance(time=9), plant.signature())
    yield from (plant.availability(), pathcut.compare(plant, bridge, time=9))
    yield plant.lifetime(reliability=0.9, between=(1, 2), horizon=500, age=1)
    yield plant.lifetime(method="simulation", samples=1000)
    yield from (pathcut.fit(FIXTURES / name, law="weibull") for name in ("pumps.csv", "relays.csv"))


def records(value):
    if isinstance(value, Record):
        yield value
        value = {name: each for name, each in vars(value).items() if name != "_data"}
    if isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from records(each)


def test_every_key_is_an_attribute_and_results_pickle():
    for result in results():
        for record in records(result):
            missing = [key for key in record._data if not hasattr(record, key.replace("from", "from_"))]
            assert not missing, type(record)
            if isinstance(record, LawFit):
                assert record.parameters.keys() == {"shape", "scale"}
        assert (copied(result), str(copied(result))) == (result, str(result))
        with pytest.raises(AttributeError):
            result.notes = []


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.toml")), ids=lambda path: path.name)
def test_a_system_pickles_with_its_conditions(path):
    system = pathcut.load(path, p=0.9, time=20)
    system = system.under(down=system.components[-1])
    assert copied(system).reliability() == system.reliability()
    assert copied(system).draw() == system.draw()
    assert copied(system.under(down=None)).convert() == system.convert(down=None)


def test_a_pickle_needs_none_of_its_files(tmp_path):
    shutil.copy(FIXTURES / "pumps.csv", tmp_path)
    model = '[components]\nA = { law = "weibull", data = "pumps.csv" }\n[system]\nformula = "A"'
    for name, text in [("model.toml", model), ("tree.xml", TREE), ("data.xml", DATA)]:
        (tmp_path / name).write_text(text)
    systems = [pathcut.load(tmp_path / name, time=500) for name in ("model.toml", "tree.xml")]
    pickled = pickle.dumps(systems)
    shutil.rmtree(tmp_path)
    assert [system.reliability() for system in pickle.loads(pickled)] == [system.reliability() for system in systems]
    assert systems[1].reliability().unreliability == pytest.approx(0.4 * 0.75)


def test_a_pickled_family_still_iterates(bridge):
    assert list(copied(bridge.paths(count=True))) == bridge.paths().sets


def test_a_pickle_of_another_version_is_refused(bridge):
    version = pathcut.__version__.encode()
    with pytest.raises(ValueError, match="pickled by pathcut 9"):
        pickle.loads(pickle.dumps(bridge).replace(version, b"9" * len(version)))
