"""Times RePyability's mean life of a network of Weibull links, for `cargo bench --bench time`.

Reads `u v shape scale` lines on standard input, takes the two terminals as arguments, and prints the seconds (after
the imports) and the mean.
"""

import sys
import time

from repyability import Network  # type: ignore[import-untyped]
from surpyval import Weibull  # type: ignore[import-untyped]


def main() -> None:
    rows = [line.split() for line in sys.stdin]
    laws = {tuple(law): Weibull.from_params([float(law[1]), float(law[0])]) for _, _, *law in rows}
    links = {f"link {number}": (u, v, laws[tuple(law)]) for number, (u, v, *law) in enumerate(rows)}
    start = time.perf_counter()
    mean: float = Network(links, *sys.argv[1:3]).mean()
    print(time.perf_counter() - start, mean)


if __name__ == "__main__":
    main()
