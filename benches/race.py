"""Times the pathcut command beside RePyability, Graphillion and SCRAM, and compares their answers.

    pip install repyability==0.15 graphillion==2.1; apt-get install scram
    python benches/race.py [--data FOLDER] [--limit SECONDS] [NAME ...]

Grids are generated. FOLDER may hold `networks/NAME.edges` with their terminals in `networks/index.json`, and
`fault-trees/NAME.xml`. pathcut and SCRAM are timed as whole processes, the Python peers after their imports.
"""

import argparse
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

NETWORKS = "germany50 giul39 pioro40 ta2 tatanld gabriel-100-0 north-america grid8 grid10 complete12"
TREES = "baobab1 baobab3 das9207 edf9203 edf9204 edfpa14q edfpa14r jbd9601 cea9601 das9701"
JOBS = [("reliability", ["--p", "0.9"], "reliability"), ("paths", ["--count"], "count")]
PEER = """
import sys, time
{}
links = [tuple(map(int, line.split())) for line in open(sys.argv[1])]
s, t = map(int, sys.argv[2:])
start = time.perf_counter()
{}
print(time.perf_counter() - start, float(answer))
"""


class Run(NamedTuple):
    seconds: float
    answer: float
    megabytes: float


def measure(command: list[str], limit: float, read: Callable[[str, float], tuple[float, float]]) -> Run | None:
    """The best of three runs, or one if it is slow; None if the command fails or takes too long."""
    runs: list[Run] = []
    while len(runs) < 3 and all(run.seconds < 1 for run in runs):
        with tempfile.TemporaryFile("w+") as out:
            start = time.perf_counter()
            child = subprocess.Popen(["timeout", str(limit), *command], stdout=out, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            wall = time.perf_counter() - start
            if status:
                return None
            out.seek(0)
            runs.append(Run(*read(out.read(), wall), usage.ru_maxrss / 1024))
    return min(runs)


def python_peers(job: str) -> Iterator[tuple[str, str]]:
    """Each peer's name and program. Graphillion runs once for each of its link orders."""
    if job == "reliability":
        work = "answer = Network({str(link): (*link, 0.1) for link in links}, s, t).sf()"
        yield "RePyability", PEER.format("from repyability import Network", work)
    call = "reliability(dict.fromkeys(links, 0.9), [s, t])" if job == "reliability" else "paths(s, t).len()"
    for order in ("bfs", "as-is", "greedy"):
        work = f"GraphSet.set_universe(links, {order!r}, s); answer = GraphSet.{call}"
        yield "Graphillion", PEER.format("from graphillion import GraphSet", work)


def network(name: str, data: Path, scratch: Path) -> list[str] | None:
    """The file, the source and the sink."""
    file = data / "networks" / f"{name}.edges"
    if file.exists():
        ends = json.loads((file.parent / "index.json").read_text())[name]
        return [str(file), str(ends["source"]), str(ends["sink"])]
    if not name.startswith("grid"):
        return None
    side, file = int(name[4:]), scratch / file.name
    links = [(v, w) for v in range(side**2) for w in (v + 1, v + side) if w < side**2 and (w % side or w > v + 1)]
    file.write_text("".join(f"{v} {w}\n" for v, w in links))
    return [str(file), "0", str(side**2 - 1)]


def row(title: str, command: list[str], key: str, peers: list[tuple[Run | None, str]]) -> None:
    """Runs pathcut, and prints it beside the fastest peer."""
    ours = measure([*command, "--json"], 60, lambda text, wall: (wall, float(json.loads(text)[key])))
    if ours is None:
        sys.exit(f"{title}: pathcut gave no answer")
    line = f"{title:28} pathcut {ours.seconds:7.3f} s {ours.megabytes:5.0f} MB"
    if answered := [(run, name) for run, name in peers if run]:
        peer, name = min(answered)
        if not math.isclose(ours.answer, peer.answer, rel_tol=1e-5 if name == "SCRAM" else 1e-9):
            sys.exit(f"{title}: pathcut gives {ours.answer}, and {name} {peer.answer}")
        line += f"  {name:12} {peer.seconds:7.3f} s {peer.megabytes:5.0f} MB {peer.seconds / ours.seconds:7.1f}x"
    print(line, flush=True)


def self_timed(text: str, _wall: float) -> tuple[float, float]:
    seconds, answer = map(float, text.split())
    return seconds, answer


def scram_report(text: str, wall: float) -> tuple[float, float]:
    return wall, float(re.findall(r'<sum-of-products[^>]*probability="([^"]*)"', text)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", default=f"{NETWORKS} {TREES}".split())
    parser.add_argument("--data", type=Path, default=os.environ.get("PATHCUT_DATA", "."))
    parser.add_argument("--limit", type=float, default=15, help="seconds for a Python peer; SCRAM gets ten times that")
    args = parser.parse_args()
    pathcut = os.environ.get("PATHCUT", "target/release/pathcut")
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.names:
            if (tree := args.data / "fault-trees" / f"{name}.xml").exists():
                command = ["scram", "--bdd", "--probability", "true", "-l", "1", str(tree)]
                scram = measure(command, 10 * args.limit, scram_report)
                row(f"tree {name}", [pathcut, "reliability", str(tree)], "unreliability", [(scram, "SCRAM")])
            elif words := network(name, args.data, Path(scratch)):
                for job, flags, key in JOBS:
                    programs = [([sys.executable, "-c", code, *words], peer) for peer, code in python_peers(job)]
                    peers = [(measure(program, args.limit, self_timed), peer) for program, peer in programs]
                    command = [pathcut, job, words[0], "--source", words[1], "--sink", words[2], *flags]
                    row(f"{job} {name}", command, key, peers)


if __name__ == "__main__":
    main()
