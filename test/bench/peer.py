"""kf-ns in statsmodels, with its univariate filter. Reads a panel and parameters as JSON, and prints its timings."""
import json
import statistics
import sys
import time
import warnings

import numpy as np
import statsmodels
from statsmodels.tsa.statespace.mlemodel import MLEModel


def loadings(tenors, decay):
    x = decay * tenors
    slope = -np.expm1(-x) / x
    return np.column_stack([np.ones_like(x), slope, slope - np.exp(-x)])


class NelsonSiegel(MLEModel):
    """The parameters are the decay, three means, three persistences, three state deviations, and each tenor's noise."""

    def __init__(self, rates, tenors):
        super().__init__(rates, k_states=3, initialization="stationary")
        self.tenors = tenors
        self["selection"] = np.eye(3)
        self.ssm.filter_univariate = True

    @property
    def start_params(self):
        rates = self.endog[~np.isnan(self.endog).any(axis=1)]
        design = loadings(self.tenors, 0.7308)
        factors = np.linalg.lstsq(design, rates.T, rcond=None)[0].T
        noise = (rates - factors @ design.T).std(axis=0)
        return np.r_[0.7308, factors.mean(axis=0), [0.995] * 3, np.diff(factors, axis=0).std(axis=0), noise]

    def transform_params(self, free):
        return np.r_[np.exp(free[0]), free[1:4], np.tanh(free[4:7]), free[7:]]

    def untransform_params(self, params):
        return np.r_[np.log(params[0]), params[1:4], np.arctanh(params[4:7]), params[7:]]

    def update(self, params, **options):
        params = super().update(params, **options)
        self["design"] = loadings(self.tenors, params[0])
        self["state_intercept"] = params[1:4] * (1 - params[4:7])
        self["transition"] = np.diag(params[4:7])
        self["state_cov"] = np.diag(params[7:10] ** 2)
        self["obs_cov"] = np.diag(params[10:] ** 2)


def seconds(count, work):
    timings = []
    for _ in range(count):
        began = time.perf_counter()
        work()
        timings.append(time.perf_counter() - began)
    return statistics.median(timings)


warnings.simplefilter("ignore")
given = json.load(sys.stdin)
model = NelsonSiegel(np.array(given["rates"], dtype=float), np.array(given["tenors"]))
own = given["params"]
point = np.r_[own["lambda"], own["mean"], np.diag(own["transition"]), np.sqrt(np.diag(own["stateCov"])), own["sigma"]]
fits = []
result = {
    "version": statsmodels.__version__,
    "value": model.loglike(point),
    "likelihood": seconds(50, lambda: model.loglike(point)),
    "gradient": seconds(9, lambda: model.score(point)),
    "fit": seconds(3, lambda: fits.append(model.fit(maxiter=500, disp=False, return_params=True))),
}
json.dump({**result, "fitted": model.loglike(fits[0])}, sys.stdout)
