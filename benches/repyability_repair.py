"""Times RePyability's long-run unavailability of six pairs in series, for `cargo bench --bench repair`.

Takes what ties each pair (`tests`, `causes` or `standby`), and prints the best seconds (after the imports) and the
answer.
"""

import sys
import time
from typing import Any

from repyability import BetaFactor, CCFGroup, RepairableRBD  # type: ignore[import-untyped]
from surpyval import Exponential  # type: ignore[import-untyped]

PAIRS = 6


def unavailability(kind: str, lives: list[Any], repair: Any) -> float:
    components: dict[str, Any] = {}
    edges: list[tuple[str, str]] = []
    groups = []
    before = ["in"]
    for pair, life in enumerate(lives):
        unit = {"reliability": life, "repairability": repair}
        names = [f"a{pair}", f"b{pair}"]
        if kind == "standby":
            names, unit["standby"] = names[:1], {"units": 2}
        elif kind == "tests":
            unit |= {"repairability": "instant", "inspection": {"interval": 730.0 * (1 + pair % 2)}}
        else:
            groups.append(CCFGroup(names, BetaFactor(0.1)))
        components |= {name: dict(unit) for name in names}
        edges += [(tail, head) for tail in before for head in names]
        before = names
    edges += [(tail, "out") for tail in before]
    return float(RepairableRBD(edges, components, ccf_groups=groups or None).mean_unavailability())


def main() -> None:
    lives = [Exponential.from_params([1e-5 * (pair + 1)]) for pair in range(PAIRS)]
    repair = Exponential.from_params([0.1])
    runs = []
    for _ in range(5):
        start = time.perf_counter()
        answer = unavailability(sys.argv[1], lives, repair)
        runs.append(time.perf_counter() - start)
    print(min(runs), answer)


if __name__ == "__main__":
    main()
