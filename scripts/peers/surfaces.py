"""Volatility surfaces, real and simulated, and a slow, accurate pricer that judges both sides' fits to them."""
import csv
import itertools
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

# Parameters are in recal's order: v0, kappa, theta, sigma, rho, and for Bates the jumps' intensity, log mean and log sd.


class Smile(NamedTuple):
    years: float
    forward: float
    strikes: np.ndarray
    vols: np.ndarray

    @property
    def log_strikes(self):
        return np.log(self.strikes / self.forward)


class Market(NamedTuple):
    """A real surface, and the layout of a simulated one of the same size."""
    file: str
    days: list
    quotes: int
    vol: float


MARKETS = {
    "DAX": Market("dax-2002.csv", [14, 42, 77, 168, 259, 343, 525, 700], 104, 0.3),
    "SPX": Market("spx-2018-10-15.csv", np.geomspace(7, 800, 32).round().astype(int).tolist(), 3730, 0.18),
}


def read(path):
    with open(path, newline="") as file:
        rows = [[float(row[c]) for c in ("expiry_years", "forward", "strike", "implied_vol")] for row in csv.DictReader(file)]
    return [Smile(*key, *np.array(list(group)).T[2:]) for key, group in itertools.groupby(rows, lambda row: row[:2])]


def simulate(market, random):
    """An index with jumps, quoted with noise and a bent term structure, so that neither model fits it exactly."""
    v0, theta = market.vol**2 * random.uniform(0.6, 1.5, 2)
    truth = [v0, random.uniform(1, 5), theta, market.vol * random.uniform(2, 4), random.uniform(-0.8, -0.5),
             random.uniform(0.2, 0.8), market.vol * random.uniform(-0.8, -0.4), market.vol * random.uniform(0.3, 0.7)]
    surface = []
    for days, quotes in zip(market.days, np.array_split(range(market.quotes), len(market.days))):
        years = days / 365
        strikes = 100 * np.exp(np.linspace(-3, 1.5, len(quotes)) * np.sqrt(v0) * years**0.45)
        smile = Smile(years, 100.0, strikes, None)
        noise = 1 + 0.01 * random.normal() + 0.01 * random.normal(size=len(quotes))
        surface.append(smile._replace(vols=noise * model_vols(smile, truth)))
    return surface


def move(surface, random):
    """About an hour of trading: the index moves by 0.3%, short vols by 2% of themselves the other way, and each by 0.2%."""
    sign = random.choice([-1, 1])
    return [s._replace(forward=s.forward * (1 + 0.003 * sign),
                       vols=s.vols * (1 - 0.02 * sign / np.sqrt(1 + 12 * s.years) + 0.002 * random.normal(size=len(s.vols))))
            for s in surface]


def moment(z, years, parameters):
    """E[exp(zX)] for the log of the price over its forward, in the form of Gatheral (2006), The Volatility Surface."""
    v0, kappa, theta, sigma, rho, *jumps = parameters
    beta = kappa - rho * sigma * z
    root = np.sqrt(beta**2 - sigma**2 * z * (z - 1))
    ratio, decay = (beta - root) / (beta + root), np.exp(-root * years)
    level = v0 * (beta - root) * (1 - decay) / (1 - ratio * decay)
    drift = kappa * theta * ((beta - root) * years - 2 * np.log((1 - ratio * decay) / (1 - ratio)))
    exponent = (level + drift) / sigma**2
    if jumps:
        intensity, mean, sd = jumps
        exponent += intensity * years * (np.expm1(z * mean + (z * sd)**2 / 2) - z * np.expm1(mean + sd**2 / 2))
    return np.exp(exponent)


def time_values(smile, parameters):
    """Out-of-the-money prices over the forward, by the integral of Lewis (2001) on Gauss-Legendre panels."""
    k = smile.log_strikes
    widest, edges = min(10 / np.abs(k).max(), 50), [0, 0.5]
    while abs(moment(0.5 + 1j * edges[-1], smile.years, parameters)) > 1e-14 * edges[-1] and edges[-1] < 1e5:
        edges.append(edges[-1] + min(edges[-1], widest))
    nodes, weights = np.polynomial.legendre.leggauss(24)
    widths = np.diff(edges)
    u = (np.c_[edges[:-1]] + np.outer(widths, nodes + 1) / 2).ravel()
    terms = moment(0.5 + 1j * u, smile.years, parameters) / (u**2 + 0.25) * np.outer(widths, weights).ravel() / 2
    angles = np.outer(k, u)
    return np.exp(np.minimum(k, 0)) - np.exp(k / 2) / np.pi * (np.cos(angles) @ terms.real + np.sin(angles) @ terms.imag)


def implied_vols(smile, values):
    k = smile.log_strikes
    side, total, step = np.where(k < 0, -1, 1), np.full(len(k), 4.0), 2.0
    while step > 1e-13:
        black = side * (ndtr(side * (total / 2 - k / total)) - np.exp(k) * ndtr(side * (-total / 2 - k / total)))
        total, step = total + np.where(black < values, step, -step), step / 2
    return total / np.sqrt(smile.years)


def model_vols(smile, parameters):
    return implied_vols(smile, time_values(smile, parameters))


def rmse(surface, parameters):
    return float(np.sqrt(np.mean(np.concatenate([model_vols(s, parameters) - s.vols for s in surface])**2)))
