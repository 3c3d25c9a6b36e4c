"""Utilities' networks: the readers beside WNTR and pandapower, on files that those write; units; and `supply`."""

import datetime
import math
import pickle
import random

import networkx as nx
import numpy as np
import pandapower
import pandapower.networks
import pandapower.topology
import pandas as pd
import pytest
import wntr
from conftest import fixture
from pandapower.converter.matpower import to_mpc

import pathcut


def cut_off(system, failed):
    """The loads that no source reaches when these components have failed, and no others."""
    loads = system.supply(p=1, down=failed, loads_only=True).loads
    return {load.vertex for load in loads if load.reliability == 0}


def water_network(rng):
    network = wntr.network.WaterNetworkModel()
    network.add_reservoir("river", coordinates=(0, 0))
    network.add_tank("tower", coordinates=(9, 9))
    for index in range(30):
        network.add_junction(f"J-{index}", base_demand=rng.choice([0, 0.002, 0.013]), coordinates=(index, index % 7))
    network.get_node("J-3").add_demand(0.004, None, "industry")
    names = network.node_name_list
    ends = [(rng.choice(names[:index]), names[index]) for index in range(1, len(names))]
    for index, (start, end) in enumerate(ends + [rng.sample(names, 2) for _ in range(14)]):
        kind = rng.randrange(10)
        if kind == 0:
            network.add_pump(f"L{index}", start, end)
        elif kind == 1:
            network.add_valve(f"L{index}", start, end, valve_type="TCV")
        else:
            status = "CLOSED" if kind == 2 else "OPEN"
            network.add_pipe(f"L{index}", start, end, rng.uniform(5, 900), initial_status=status, check_valve=kind == 3)
    closed = [link for _, link in network.links() if link.initial_status.name == "Closed"]
    action = wntr.network.ControlAction(closed[0], "status", wntr.network.LinkStatus.Open)
    low = wntr.network.ValueCondition(network.get_node("tower"), "level", "<", 1)
    network.add_control("relief", rng.choice([wntr.network.Control, wntr.network.Rule])(low, action))
    return network, {link.name for link in closed[1:]}


@pytest.mark.filterwarnings("ignore::pathcut.ModelWarning")
@pytest.mark.parametrize(("seed", "units"), [(0, "GPM"), (1, "LPS"), (2, "CMH"), (3, "MGD")])
def test_epanet_as_wntr_writes_it(tmp_path, seed, units):
    rng = random.Random(seed)
    network, left_out = water_network(rng)
    wntr.network.write_inpfile(network, str(tmp_path / "town.inp"), units=units)
    system = pathcut.load(tmp_path / "town.inp")
    links = {name: link for name, link in network.links() if name not in left_out}
    assert set(system.components) == links.keys()

    supply = system.supply(p=0.9)
    factor = wntr.epanet.util.FlowUnits[units].factor
    demands = {name: sum(each.demand_timeseries_list.base_demand_list()) for name, each in network.junctions()}
    demands = {name: demand for name, demand in demands.items() if demand > 0}
    assert {load.vertex: load.demand * factor for load in supply.loads} == pytest.approx(demands, rel=1e-6)
    assert (set(supply.sources), supply.demand_unit) == ({"river", "tower"}, units)

    for _ in range(20):
        failed = rng.sample(sorted(links), 8)
        flow = nx.DiGraph([("any", "river"), ("any", "tower")])
        for link in (link for name, link in links.items() if name not in failed):
            flow.add_edge(link.start_node_name, link.end_node_name)
            if link.link_type != "Pump" and not getattr(link, "check_valve", False):
                flow.add_edge(link.end_node_name, link.start_node_name)
        assert cut_off(system, failed) == demands.keys() - nx.descendants(flow, "any")

    # With all other links down, a pipe's own chance shows its length.
    pipe = next(link for link in links.values() if link.link_type == "Pipe")
    alone = pathcut.load(tmp_path / "town.inp", source=pipe.start_node_name, sink=pipe.end_node_name)
    result = alone.reliability(rate="1/year/km", time="1 year", down=sorted(links.keys() - {pipe.name}))
    assert -1000 * math.log(result.reliability) == pytest.approx(pipe.length, rel=1e-6)


def power_grid(name):
    grid = getattr(pandapower.networks, name)()
    grid.line.loc[grid.line.index[3], "in_service"] = False
    grid.gen.loc[grid.gen.index[0], "in_service"] = False
    return grid


@pytest.mark.filterwarnings("ignore::pathcut.ModelWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("name", ["case14", "case30", "case57"])
def test_matpower_as_pandapower_makes_it(tmp_path, name):
    grid = power_grid(name)
    # pandapower saves a case only as a binary file, so its tables are printed here.
    case = to_mpc(grid, init="flat")["mpc"]
    with open(tmp_path / "case.m", "w") as file:
        file.write(f"function mpc = {name}\n")
        for table in ("bus", "gen", "branch"):
            np.savetxt(file, case[table].real, "%.12g", "\t", header=f"mpc.{table} = [", footer="];", comments="")
    system = pathcut.load(tmp_path / "case.m")

    def bus(index):
        return str(index + 1)

    supply = system.supply(p=0.9)
    demands = {bus(index): demand for index, demand in grid.load.groupby("bus").p_mw.sum().items() if demand > 0}
    assert {load.vertex: load.demand for load in supply.loads} == pytest.approx(demands)
    sources = {*grid.ext_grid.bus, *grid.gen.bus[grid.gen.in_service]}
    assert set(supply.sources) == set(map(bus, sources))

    graph = pandapower.topology.create_nxgraph(grid)
    assert len(system.components) == graph.number_of_edges()
    rng = random.Random(1)
    for _ in range(20):
        lost = rng.sample(sorted(nx.Graph(graph).edges), len(graph) // 2)
        names = {f"{bus(a)}-{bus(b)}" for pair in lost for a, b in (pair, pair[::-1])}
        failed = [name for name in system.components if name.split("#")[0] in names]
        rest = nx.restricted_view(nx.Graph(graph), [], lost)
        served = {bus(index) for source in sources for index in nx.node_connected_component(rest, source)}
        assert cut_off(system, failed) == demands.keys() - served


@pytest.mark.filterwarnings("ignore::pathcut.ModelWarning")
def test_a_table_of_lines_as_pandapower_keeps_it(tmp_path):
    grid = pandapower.networks.create_cigre_network_mv()
    pandapower.to_excel(grid, str(tmp_path / "grid.xlsx"))
    graph = pandapower.topology.create_nxgraph(grid, respect_switches=False, include_trafos=False, multi=False)
    data = {"source": 1, "rate": "0.05/year/km", "time": "1 year"}
    for system in (pathcut.from_pandas(grid.line, **data), pathcut.load(tmp_path / "grid.xlsx", sheet="line", **data)):
        opened = grid.line.name[grid.switch.element[~grid.switch.closed]]
        radial = nx.restricted_view(graph, [], [(grid.line.from_bus[i], grid.line.to_bus[i]) for i in opened.index])
        lengths = nx.single_source_dijkstra_path_length(radial, 1)
        got = {int(load.vertex): load.reliability for load in system.supply(down=list(opened)).loads}
        assert got == pytest.approx({bus: math.exp(-0.05 * lengths.get(bus, math.inf)) for bus in got}, rel=1e-12)
        assert len(got) == 13


def test_supply_from_data_frames():
    lines = pd.DataFrame({"a": ["grid", "x"], "b": ["x", "y"], "Faults": [0.2, 0.3]})
    buses = pd.DataFrame({"bus": ["x", "y"], "customers": [30, 10]}).set_index("bus")
    columns = {"from": "a", "to": "b", "rate": "Faults [1/year]"}
    system = pathcut.from_pandas(lines, columns=columns, vertices=buses, sources=["grid"], mttr="4 h")
    supply = pickle.loads(pickle.dumps(system)).supply(repair=True)
    assert (supply.saifi, supply.caidi) == pytest.approx((0.275, 4), rel=1e-3)
    assert supply.to_pandas().vertex.tolist() == ["y", "x"]
    assert [cut.members for cut in supply.loads[0].cuts] == [["x-y"], ["grid-x"]]
    assert "A load's unavailability" in system.draw()
    study = system.sweep([{"mttr": "1 h"}, {"mttr": {"x-y": "1 h"}}], "supply", repair=True)
    assert [answer.saidi for answer in study] == pytest.approx([0.275, 0.875], rel=1e-3)


def test_times_and_rates_carry_units():
    pump = pathcut.from_formula("A", mttf="2 years")
    assert pump.unit == "h"
    for time in ("1 year", 8760, datetime.timedelta(days=365)):
        assert pump.reliability(time=time).reliability == pytest.approx(math.exp(-0.5), rel=1e-14)
    assert pump.curve(["1 day", 48]).time.tolist() == [24, 48]
    assert pump.lifetime(until="1 week", points=3).points.time.tolist() == [0, 84, 168]
    assert pump.availability(mttr="0.5 years").unavailability == pytest.approx(0.2)
    with pytest.raises(pathcut.InputError, match="`until` is `3 km`"):
        pump.lifetime(until="3 km")
    with pytest.warns(pathcut.ModelWarning, match="never fail: `Intake`, `Lift`"):
        fixture("town.inp").supply(rate="0.2/year/km", time="1 year")
