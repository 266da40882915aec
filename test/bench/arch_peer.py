"""GARCH(1,1) with Student t errors in arch, on each tenor's daily changes. Reads rates as JSON, and prints its time."""
import json
import statistics
import sys
import time
import warnings

import arch
import numpy as np

warnings.simplefilter("ignore")
rates = np.array(json.load(sys.stdin)["rates"], dtype=float)
# In basis points, the scale that its optimiser asks for.
changes = [100 * np.diff(column[~np.isnan(column)]) for column in rates.T]


def fit_all():
    return [arch.arch_model(series, mean="Zero", vol="GARCH", dist="t").fit(disp="off") for series in changes]


timings = []
for _ in range(9):
    began = time.perf_counter()
    fits = fit_all()
    timings.append(time.perf_counter() - began)
converged = sum(fit.convergence_flag == 0 for fit in fits)
json.dump({"version": arch.__version__, "seconds": statistics.median(timings), "converged": int(converged)}, sys.stdout)
