"""What is compared. Each row is a function of the inputs that yields lines of the table."""
import datetime
import functools
import math

import numpy as np

import landscapes
import surfaces
import with_quantlib
import with_recal
import with_scipy
from report import Line, duration, race, race_on_rmse

# So many seeds of a search, or moves of a market, are timed. The worst fit among them is the one judged.
CASES = 10


class Inputs:
    """The data of a run. Surfaces are read from the folder, unless that is None or lacks them."""

    def __init__(self, folder, seed):
        self.folder, self.seed = folder, seed

    def random(self, use):
        return np.random.default_rng([self.seed, *use.encode()])

    def file(self, market):
        path = self.folder and self.folder / surfaces.MARKETS[market].file
        return path if path and path.is_file() else None

    def label(self, market):
        return market if self.file(market) else f"simulated {market}"

    @functools.cache
    def surface(self, market):
        path = self.file(market)
        return surfaces.read(path) if path else surfaces.simulate(surfaces.MARKETS[market], self.random(market))


def cold(inputs, model, market, targets):
    surface, ours = inputs.surface(market), {}
    for method in targets:
        seconds, fits = with_recal.search(model, method, [surface] * (CASES if method == "auto" else 1))
        ours[method] = seconds, max(surfaces.rmse(surface, fit) for fit in fits)
    theirs = with_quantlib.fit_surface(surface, model, optimum=fits[0])
    for method, (seconds, rmse) in ours.items():
        yield race_on_rmse(f"{model.title()}, {inputs.label(market)}, {method}", seconds, theirs.seconds, targets[method],
                           rmse, theirs.rmse, f" ({theirs.engine})")


def heston(inputs):
    return cold(inputs, "heston", "DAX", {"least_squares": 200, "auto": 30})


def bates(inputs):
    return cold(inputs, "bates", "DAX", {"least_squares": 150})


def spx(inputs):
    return cold(inputs, "heston", "SPX", {"least_squares": 2000})


def warm(inputs):
    """Under the default method a cold fit is auto's search, and a warm one is least_squares from the last fit.

    A whole job also reads the records, prices the result and judges it. Its pull is off, since that gives up some fit.
    """
    for market, moves in ("DAX", CASES), ("SPX", 4):
        before, random = inputs.surface(market), inputs.random("moves")
        moved = [surfaces.move(before, random) for _ in range(moves)]

        def judged(seconds, fits):
            return seconds, np.array([surfaces.rmse(*pair) for pair in zip(moved, fits)])

        def line(against, ours, theirs, target=None):
            worst = np.argmax(ours[1] / theirs[1])
            return race_on_rmse(f"Warm, {inputs.label(market)}, {against}", ours[0], theirs[0], target, ours[1][worst], theirs[1][worst])

        start = with_recal.search("heston", "auto", [before])[1][0]
        refit = judged(*with_recal.search("heston", "least_squares", moved, start))
        yield line("to cold auto", refit, judged(*with_recal.search("heston", "auto", moved)), 3)
        yield line("to cold least_squares", refit, judged(*with_recal.search("heston", "least_squares", moved)))
        yield line("whole job to cold", judged(*with_recal.job(moved, before)), judged(*with_recal.job(moved)))


def cds(inputs):
    today = datetime.date.fromisoformat(with_quantlib.TODAY.ISO())
    days = [30, 61, 91, 182, *(365 * years for years in (1, 2, 3, 4, 5, 6, 7, 8, 10, 15))]
    spreads = np.array([40, 50, 65, 80, 92, 105, 120, 130]) / 1e4
    task = {
        "trade": str(today), "horizon": str(today.replace(year=today.year + 5)), "recovery": 0.4,
        "tenors": ["6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y"],
        "discounts": [{"date": str(today + datetime.timedelta(n)), "value": math.exp(-n / 365 * (0.038 + 0.006 * math.exp(-n / 365)))}
                      for n in days],
        "curves": [[0.03] * len(spreads), *np.outer(inputs.random("cds").uniform(0.5, 5, 99), spreads).tolist()],
    }
    (ours, survivals), (theirs, their_survivals) = with_recal.measure("bootstrap", **task), with_quantlib.bootstrap(task)
    gaps = np.abs(np.ravel(survivals) - their_survivals)
    # Both reprice their quotes. QuantLib's hazard rate steps a day or so later, which shows unless the curve is flat.
    yield race("CDS bootstrap, 8 tenors", ours, theirs, 400, gaps[0] < 1e-7 and gaps.max() < 1e-4,
               f"five-year survivals differ by {gaps[0]:.0e} on a flat curve, and at most {gaps.max():.0e}")


def merton(inputs):
    random = inputs.random("merton")
    series = [with_scipy.simulate_equity(random) for _ in range(50)]
    (ours, fits), (theirs, vols) = with_recal.measure("merton", series=series, **with_scipy.FIRM), with_scipy.fit_merton(series)
    gain = min(with_scipy.log_likelihood(equity, *fit) - with_scipy.log_likelihood(equity, vol)
               for equity, fit, vol in zip(series, fits, vols))
    yield race("Merton MLE, 252 days", ours, theirs, 12, gain > -1e-6, f"log-likelihood less SciPy's is {gain:.0e} at worst")


def american(_):
    """A Go benchmark gives elapsed time, so this takes the best of many runs, each too short to be interrupted."""
    timed = with_recal.benchmark("market", "^BenchmarkAmericanImpliedVol$", "-cpu", "1", "-benchtime", "64x", "-count", "100")
    for name, metrics in sorted(timed.items()):
        seconds = metrics["ns/op"] / 1e9
        yield Line(f"American implied vol, {name}", duration(seconds), target="< 20 us", met=seconds < 20e-6)


def optimisers(_):
    """Each cell is the successes in ten, and their median evaluations."""
    ours = with_recal.benchmark("optimize", "^BenchmarkLandscapes$/^Annealing$", "-benchtime", "1x")
    for form in "plain", "rotated":
        for name in landscapes.LANDSCAPES:
            solved, spent = int(ours[name][f"{form}-successes"]), int(ours[name][f"{form}-evals"])
            theirs = {method.__name__: landscapes.score(method, name, form == "rotated", 10) for method in landscapes.METHODS}
            fewest = min((evaluations for successes, evaluations in theirs.values() if successes), default=math.inf)
            best = max(theirs.values(), key=lambda score: (score[0], -score[1]))
            ratio = "refused" if solved < best[0] else f"{best[1] / spent:.2f}x" if best[0] else ""
            yield Line(f"{name}, {form}, annealing", cell(solved, spent), cell(*best), ratio,
                       "10" if form == "rotated" else "10; fewer", solved == 10 and (form == "rotated" or spent < fewest),
                       ", ".join(f"{method} {cell(*score)}" for method, score in theirs.items()))


def cell(successes, evaluations):
    return f"{successes}; {evaluations:,}" if successes else "0"


def backfill(_):
    """These time the built program on simulated firms. Only an idle machine gives two workers two cores."""
    def metrics(name):
        return with_recal.benchmark("internal/bench", f"^Benchmark{name}$/^simulated$", "-benchtime", "1x")["simulated"]

    costs = metrics("Overhead")
    overhead = costs["overhead-µs/fit"]
    yield Line("Backfill, CPU around a Merton fit", duration(overhead / 1e6), target="< 150 us", met=overhead < 150,
               fit=f"{costs['fits']:,.0f} fits, of {costs['fitting-µs/fit']:.0f} us each")
    times = metrics("Workers")
    yield race("Backfill, two workers to one", times["two-workers-s"], times["one-worker-s"], 1.8, True, "elapsed time")


ROWS = {row.__name__: row for row in (heston, bates, spx, warm, cds, merton, american, optimisers, backfill)}
SLOW = ["spx", "optimisers", "backfill"]
