"""What Python costs, and what workers and keystones gain. Install a release wheel with the `test` extra first.

Usage: python benches/python_package.py [--networks FOLDER] [calls] [pairs] [keystones]

FOLDER holds the edge lists germany50, gabriel-100-0 and gabriel-200-0, and an index.json of their terminals.
Without it, grids stand in.
"""

import argparse
import json
import multiprocessing
import os
import pickle
import time
from concurrent.futures import Executor, Future
from pathlib import Path

import networkx as nx
import numpy as np

import pathcut


def grid(side):
    return pathcut.from_networkx(nx.grid_2d_graph(side, side), source=(0, 0), sink=(side - 1, side - 1), p=0.9)


def network(folder, name, side):
    if folder is None:
        return f"{side} x {side} grid", grid(side)
    ends = json.loads((folder / "index.json").read_text())[name]
    return name, pathcut.load(folder / f"{name}.edges", source=ends["source"], sink=ends["sink"], p=0.9)


def seconds(work, runs=1, clock=time.perf_counter):
    def once():
        start = clock()
        work()
        return clock() - start

    return min(once() for _ in range(runs))


def calls(folder):
    name, system = network(folder, "germany50", 7)
    system, count = system.under(threads=1), 50
    # One crossing for many calls leaves the library's own time.
    scenarios = json.dumps([{"p": "0.9"}] * count)
    inside = seconds(lambda: system._sweep_part("reliability", "{}", scenarios), 9) / count
    outside = seconds(lambda: [system.reliability() for _ in range(count)], 9) / count
    print(f"{name}: {inside * 1e3:.3f} ms in the library, {outside * 1e3:.3f} ms from Python: {outside / inside:.2f}x")
    car, times = pathcut.load(Path(__file__).parents[1] / "fixtures/race-car.toml"), np.linspace(0, 900, 10**6)
    print(f"a million time points: {seconds(lambda: car.curve(times), 3):.2f} s")


def pairs(folder):
    from distributed import Client, LocalCluster

    name, system = network(folder, "gabriel-100-0", 6)
    print(f"pairs of {name}, sharing a sweep, with no executor: {seconds(system.pairs):.2f} s")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    times = []
    for workers in (1, 2):
        with (
            LocalCluster(n_workers=workers, threads_per_worker=1, scheduler_kwargs=scheduler, **settings) as cluster,
            Client(cluster) as client,
        ):
            executor = client.get_executor()
            grid(3).pairs(separately=True, executor=executor)
            shared = seconds(lambda on=executor: system.pairs(executor=on))
            times.append(seconds(lambda on=executor: system.pairs(separately=True, executor=on)))
            print(f"  {workers} one-thread workers: {shared:.2f} s sharing a sweep, {times[-1]:.2f} s separately")
    print(f"  separately, two workers are {times[0] / times[1]:.2f} times as fast as one")


class Measuring(Executor):
    """Runs each task in a forked process, and keeps its processor time and its peak memory."""

    def __init__(self):
        self.usage = []

    def submit(self, task, piece):
        receiver, sender = multiprocessing.Pipe(duplex=False)
        if not (child := os.fork()):
            try:
                sender.send(task(piece))
            finally:
                os._exit(0)
        sender.close()
        future = Future()
        future.set_result(receiver.recv())
        usage = os.wait4(child, 0)[2]
        self.usage.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
        return future


def keystones(folder):
    idle = Measuring()
    idle.submit(len, "")
    for name, system in [network(folder, "gabriel-200-0", 10), ("11 x 11 grid", grid(11))]:
        print(f"{name}\n  keystones  cases  total s  longest s  largest MB")
        for count in (0, 1, 2, 4):
            measuring = Measuring()
            pickle.loads(pickle.dumps(system)).reliability(keystones=count, executor=measuring)
            times, sizes = zip(*measuring.usage, strict=True)
            largest = max(sizes) - idle.usage[0][1]
            print(f"  {count:9}  {len(times):5}  {sum(times):7.2f}  {max(times):9.2f}  {largest:10.0f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (keystones, calls, pairs)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=Path)
    parser.add_argument("parts", nargs="*", default=list(parts))
    arguments = parser.parse_args()
    for part in arguments.parts:
        parts[part](arguments.networks)
