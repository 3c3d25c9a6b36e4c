from pathlib import Path

import networkx as nx
import pytest

import pathcut

FIXTURES = Path(__file__).parents[2] / "fixtures"


def grid(side, **conditions):
    corners = {"source": (0, 0), "sink": (side - 1, side - 1)}
    return pathcut.from_networkx(nx.grid_2d_graph(side, side), **corners, **conditions)


def fixture(name, **options):
    return pathcut.load(FIXTURES / name, **options)


def bridge_reliability(p):
    return 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


@pytest.fixture
def bridge():
    return fixture("bridge.toml", p=0.9)
