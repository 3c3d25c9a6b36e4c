"""Results from executors equal the local ones. The Dask cluster is local, on loopback, and has no dashboard."""

import functools
import multiprocessing
import os
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from conftest import fixture, grid
from distributed import Client, LocalCluster

import pathcut

SIMULATION = {"method": "simulation", "samples": 400_001, "seed": 3}
JOBS = {
    "shared pairs": lambda executor: grid(3, p=0.9).pairs(executor=executor),
    "separate pairs": lambda executor: grid(3, p=0.9).pairs(separately=True, executor=executor),
    "one-way pairs": lambda executor: fixture("formats/bridge.edges", directed=True).pairs(executor=executor),
    "sweep": lambda executor: grid(3).sweep([{"p": i / 150} for i in range(150)], executor=executor),
    "simulation": lambda executor: grid(3, p=0.9).reliability(**SIMULATION, executor=executor),
    "rare failures": lambda executor: grid(3, q=1e-7).reliability(**SIMULATION, executor=executor),
    "standby": lambda executor: fixture("generators.toml").reliability(time=50, **SIMULATION, executor=executor),
    "lifetime": lambda executor: grid(3, rate=1).lifetime(method="simulation", samples=999, executor=executor),
    "uncertainty": lambda executor: fixture("cooling.toml").uncertainty(samples=4321, seed=2, executor=executor),
    "keystones": lambda executor: grid(6, p=0.9).reliability(keystones=4, executor=executor),
}


@functools.cache
def local(job):
    return JOBS[job](None)


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("job", JOBS)
def test_dask(client, job):
    assert JOBS[job](client.get_executor()) == local(job)


def test_slices_of_a_contraction_travel(client):
    system = pathcut.from_formula(" & ".join(f"(x{i} | x{j})" for i in range(8) for j in range(i)), q=0.1)
    by_diagram = system.reliability(method="diagram")
    # So little memory slices even a narrow tree, and the plan is kept.
    system.reliability(method="contraction", max_memory=256)
    joined = system.reliability(executor=client.get_executor())
    assert joined.method == "contraction"
    assert joined.unreliability == pytest.approx(by_diagram.unreliability, rel=1e-13)


def test_the_model_is_sent_once(client, monkeypatch):
    packed, pack = [], pathcut.System.__reduce__
    monkeypatch.setattr(pathcut.System, "__reduce__", lambda system: packed.append(system) or pack(system))
    assert JOBS["sweep"](client.get_executor()) == local("sweep")
    assert len(packed) == 1


def dying_once(marker, task, piece):
    try:
        marker.touch(exist_ok=False)
    except FileExistsError:
        return task(piece)
    os._exit(1)


class Fatal(Executor):
    """The first worker to take up the third task dies on it."""

    def __init__(self, executor, marker):
        self.executor, self.marker, self.count = executor, marker, 0

    def submit(self, task, piece):
        self.count += 1
        return self.executor.submit(
            functools.partial(dying_once, self.marker, task) if self.count == 3 else task, piece
        )


@pytest.mark.parametrize("job", ["separate pairs", "sweep", "rare failures", "keystones"])
def test_a_worker_dies_in_mid_run(client, job, tmp_path):
    client.wait_for_workers(2, timeout=120)
    assert JOBS[job](Fatal(client.get_executor(), tmp_path / "died")) == local(job)
    assert (tmp_path / "died").exists()


def test_a_workers_refusal_arrives_as_itself(client):
    with pytest.raises(pathcut.InputError, match="no failure data") as caught:
        grid(3).pairs(executor=client.get_executor())
    assert "p=" in caught.value.help


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_process_pools_after_local_threads_have_run(start):
    expected = local("simulation")
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert grid(3, p=0.9, threads=2).reliability(**SIMULATION, executor=pool) == expected


def test_cases_agree_with_the_whole():
    system = grid(6, q=1e-9)
    with ThreadPoolExecutor(2) as pool:
        parts = system.reliability(executor=pool)
    assert parts.unreliability == pytest.approx(system.reliability().unreliability, rel=1e-14, abs=0)
