"""Fit one law to `time,failed` records with SciPy. Print [seconds, log-likelihood].

Usage: fit_scipy.py RECORDS.csv LAW
"""

import json
import sys
import time

import numpy as np
from scipy import stats  # type: ignore[import-untyped]

LAWS = {
    "weibull": stats.weibull_min,
    "gamma": stats.gamma,
    "normal": stats.norm,
    "lognormal": stats.lognorm,
    "loglogistic": stats.fisk,
}


def main(path: str, name: str) -> None:
    """Time the fit alone, without the reading."""
    times, flags = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    failed, running = times[flags == 1], times[flags == 0]
    data = stats.CensoredData(uncensored=failed, right=running)
    law = LAWS[name]
    start = time.perf_counter()
    parameters = law.fit(data) if name == "normal" else law.fit(data, floc=0)
    seconds = time.perf_counter() - start
    fitted = law(*parameters)
    reached = fitted.logpdf(failed).sum() + fitted.logsf(running).sum()
    print(json.dumps([seconds, reached]))


if __name__ == "__main__":
    main(*sys.argv[1:])
