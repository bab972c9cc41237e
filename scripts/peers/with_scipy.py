"""SciPy's side of Merton's model: the likelihood of Duan (1994), on whole arrays, with the drift profiled out."""
import math
import time

import numpy as np
import scipy
from scipy import optimize, special

VERSION = f"SciPy {scipy.__version__}"
FIRM = {"debt": 100, "rate": 0.03, "maturity": 1, "step": 1 / 252}
STEP = FIRM["step"]
STRIKE = FIRM["debt"] * math.exp(-FIRM["rate"] * FIRM["maturity"])


def call(assets, vol):
    """Equity's value and its delta."""
    sd = vol * math.sqrt(FIRM["maturity"])
    d1 = np.log(assets / STRIKE) / sd + sd / 2
    delta = special.ndtr(d1)
    return assets * delta - STRIKE * special.ndtr(d1 - sd), delta


def simulate_equity(random, assets=130, drift=0.05, vol=0.25, days=252):
    returns = random.normal((drift - vol**2 / 2) * STEP, vol * math.sqrt(STEP), days)
    return call(assets * np.exp(returns.cumsum()), vol)[0]


def log_likelihood(equity, vol, drift=None):
    """A drift of None is the best one for the vol. Constants are left out."""
    assets = equity + STRIKE
    for _ in range(100):
        value, delta = call(assets, vol)
        newton = (value - equity) / delta
        assets = assets - newton
        if np.abs(newton / assets).max() < 1e-12:
            break
    logs = np.log(assets)
    returns = logs[1:] - logs[:-1]
    shocks = returns - (returns.mean() if drift is None else (drift - vol**2 / 2) * STEP)
    return -shocks @ shocks / (2 * vol**2 * STEP) - len(shocks) * math.log(vol) - logs[1:].sum() - np.log(delta[1:]).sum()


def fit_vol(equity):
    guess = math.log(np.diff(np.log(equity + STRIKE)).std() / math.sqrt(STEP))
    return math.exp(optimize.minimize_scalar(lambda y: -log_likelihood(equity, math.exp(y)), (guess, guess + 0.1), tol=1e-7).x)


def fit_merton(series):
    """Returns the time of a fit, as the best of three passes, and the vols."""
    def timed():
        start = time.process_time()
        vols = [fit_vol(equity) for equity in series]
        return (time.process_time() - start) / len(series), vols

    return min(timed() for _ in range(3))
