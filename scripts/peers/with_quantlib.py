"""QuantLib's side: Heston and Bates fits, and CDS curves. Only the library's own work is timed."""
import math
import time
from typing import NamedTuple

import numpy as np
import QuantLib as ql

import surfaces

VERSION = f"QuantLib {ql.__version__}"
TODAY = ql.Settings.instance().evaluationDate = ql.Date(14, ql.May, 2025)
YEARS = ql.Actual365Fixed()
START = {"heston": [0.1, 1, 0.1, 0.5, -0.5], "bates": [0.1, 1, 0.1, 0.5, -0.5, 0.5, -0.1, 0.15]}
# Where each of recal's parameters is among QuantLib's.
PLACES = [4, 1, 0, 2, 3, 7, 5, 6]
# An engine is accurate if its vols are this close to the true ones.
ACCURACY = 1e-4
# An engine has found the optimum if its RMSE is within this factor of it.
NEARLY = 1.001
DEFAULT_ENGINE = "Laguerre 144"


def engine_families(model):
    """Each family is a list of named engines, cheapest first."""
    if model == "bates":
        return [[(f"Laguerre {n}", engine_of(ql.BatesEngine, n)) for n in (32, 48, 64, 96, 144, 192)]]
    analytic, laguerre = ql.AnalyticHestonEngine, ql.AnalyticHestonEngine_Integration.gaussLaguerre
    return [
        [(f"Laguerre {n}", engine_of(analytic, n)) for n in (32, 48, 64, 96, 144, 192)],
        [(f"control variate {n}", engine_of(analytic, analytic.OptimalCV, laguerre(n))) for n in (24, 32, 48, 64)],
        [(f"COS {n}", engine_of(ql.COSHestonEngine, width, n)) for width, n in ((12, 75), (16, 200))],
        [("exponential fitting", engine_of(ql.ExponentialFittingHestonEngine))],
    ]


def engine_of(kind, *options):
    return lambda model: kind(model, *options)


def build(surface, parameters, engine):
    """A model and its helpers, a list to a smile. Vols depend on the strike over the forward alone, so rates are zero."""
    zero, spot = ql.YieldTermStructureHandle(ql.FlatForward(TODAY, 0, YEARS)), 100
    process, kind = (ql.HestonProcess, ql.HestonModel) if len(parameters) == 5 else (ql.BatesProcess, ql.BatesModel)
    model = kind(process(zero, zero, ql.QuoteHandle(ql.SimpleQuote(spot)), *parameters))
    pricer, helpers = engine(model), []
    for smile in surface:
        expiry = ql.Period(round(365 * smile.years), ql.Days)
        helpers.append([ql.HestonModelHelper(expiry, ql.NullCalendar(), spot, spot * strike / smile.forward,
                                             ql.QuoteHandle(ql.SimpleQuote(vol)), zero, zero,
                                             ql.BlackCalibrationHelper.ImpliedVolError)
                        for strike, vol in zip(smile.strikes, smile.vols)])
        for helper in helpers[-1]:
            helper.setPricingEngine(pricer)
    return model, helpers


def is_accurate(engine, surface, optimum, true_vols):
    for smile, vols in zip(surface, true_vols):
        values = np.array([helper.modelValue() for helper in build([smile], optimum, engine)[1][0]]) / 100
        if not np.abs(surfaces.implied_vols(smile, values) - vols).max() <= ACCURACY:
            return False
    return True


def candidates(surface, model, optimum):
    """The first engine of each family that is accurate at the optimum, and QuantLib's default, by name."""
    true_vols, families = [surfaces.model_vols(smile, optimum) for smile in surface], engine_families(model)
    firsts = [next((pair for pair in family if is_accurate(pair[1], surface, optimum, true_vols)), None) for family in families]
    return dict(filter(None, firsts)) | {DEFAULT_ENGINE: dict(families[0])[DEFAULT_ENGINE]}


class Fit(NamedTuple):
    seconds: float
    rmse: float
    engine: str


def calibrate(surface, model, name, engine):
    fitted, helpers = build(surface, START[model], engine)
    helpers = [helper for smile in helpers for helper in smile]
    start = time.process_time()
    try:
        fitted.calibrate(helpers, ql.LevenbergMarquardt(1e-8, 1e-8, 1e-8), ql.EndCriteria(400, 40, 1e-8, 1e-8, 1e-8))
    except RuntimeError:
        return Fit(math.inf, math.inf, name)
    seconds = time.process_time() - start
    return Fit(seconds, surfaces.rmse(surface, [fitted.params()[place] for place in PLACES[:len(START[model])]]), name)


def ranked(fits):
    """Those that fit about as well as any come first, and the fastest of them first of all."""
    least = min(fit.rmse for fit in fits)
    return sorted(fits, key=lambda fit: (fit.rmse > NEARLY * least, fit.seconds))


def fit_surface(surface, model, optimum):
    """QuantLib's best fit. It is shown the optimum, and rehearses on a hundred quotes or so, free, to choose its engine.

    A rehearsal is the best of three. On a small surface it is the fit itself.
    """
    engines, stride = candidates(surface, model, optimum), max(1, sum(len(smile.vols) for smile in surface) // 100)
    thinned = [s._replace(strikes=s.strikes[::stride], vols=s.vols[::stride]) for s in surface]
    fits, goal = [], NEARLY * surfaces.rmse(surface, optimum)
    for rehearsal in ranked([min(calibrate(thinned, model, *pair) for _ in range(3)) for pair in engines.items()]):
        fits.append(rehearsal if stride == 1 else calibrate(surface, model, rehearsal.engine, engines[rehearsal.engine]))
        if fits[-1].rmse <= goal:
            break
    best = ranked(fits)[0]
    if best.rmse == math.inf:
        raise RuntimeError(f"{VERSION} fails to fit {model} with every engine")
    return best


def bootstrap(task):
    """Returns the time of a curve, with new objects or with new quotes in old ones if that is faster, and the survivals."""
    pillars = [(TODAY, 1)] + [(ql.DateParser.parseISO(p["date"]), p["value"]) for p in task["discounts"]]
    discount = ql.YieldTermStructureHandle(ql.DiscountCurve(*zip(*pillars), YEARS))
    horizon = ql.DateParser.parseISO(task["horizon"])

    def curve_on(quotes):
        return ql.PiecewiseFlatHazardRate(TODAY, [
            ql.SpreadCdsHelper(ql.QuoteHandle(quote), ql.Period(tenor), 1, ql.WeekendsOnly(), ql.Quarterly, ql.Following,
                               ql.DateGeneration.CDS2015, ql.Actual360(), task["recovery"], discount, True, True, ql.Date(),
                               ql.Actual360(True), True, ql.CreditDefaultSwap.ISDA)
            for quote, tenor in zip(quotes, task["tenors"])], YEARS)

    def renewed(spreads):
        return curve_on([ql.SimpleQuote(spread) for spread in spreads])

    live = [ql.SimpleQuote(0.01) for _ in task["tenors"]]
    standing = curve_on(live)

    def updated(spreads):
        for quote, spread in zip(live, spreads):
            quote.setValue(spread)
        return standing

    def timed(curve):
        start = time.process_time()
        survivals = [curve(spreads).survivalProbability(horizon) for spreads in task["curves"]]
        return (time.process_time() - start) / len(survivals), survivals

    return min(timed(renewed), timed(updated))
