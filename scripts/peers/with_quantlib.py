"""QuantLib's side: Heston and Bates fits, and CDS curves. Only the library's own work is timed."""
import time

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


def trial(surface, optimum, true_vols, engine):
    """The time that an engine takes to price the surface at the optimum, or None if it is not accurate there."""
    seconds = 0
    for smile, vols, helpers in zip(surface, true_vols, build(surface, optimum, engine)[1]):
        start = time.process_time()
        values = np.array([helper.modelValue() for helper in helpers]) / 100
        seconds += time.process_time() - start
        if not np.abs(surfaces.implied_vols(smile, values) - vols).max() <= ACCURACY:
            return None
    return seconds


def accurate_engines(surface, model, optimum):
    """The first accurate engine of each family, fastest first. Failing any, the one that QuantLib has as its default."""
    true_vols, found = [surfaces.model_vols(smile, optimum) for smile in surface], []
    families = engine_families(model)
    for family in families:
        for name, engine in family:
            if seconds := trial(surface, optimum, true_vols, engine):
                found.append((seconds, name, engine))
                break
    return [(name, engine) for _, name, engine in sorted(found)] or [families[0][4]]


def calibrate(surface, model, engine):
    fitted, helpers = build(surface, START[model], engine)
    helpers = [helper for smile in helpers for helper in smile]
    start = time.process_time()
    fitted.calibrate(helpers, ql.LevenbergMarquardt(1e-8, 1e-8, 1e-8), ql.EndCriteria(400, 40, 1e-8, 1e-8, 1e-8))
    return time.process_time() - start, [fitted.params()[place] for place in PLACES[:len(START[model])]]


def fit_surface(surface, model, optimum):
    """Returns the time, the parameters and the engine. QuantLib is shown the optimum, free, to choose its engine by.

    A fit of under two seconds is made three times, and the best time counts.
    """
    for name, engine in accurate_engines(surface, model, optimum):
        try:
            seconds, parameters = calibrate(surface, model, engine)
        except RuntimeError:
            continue
        repeats = [calibrate(surface, model, engine)[0] for _ in range(2 if seconds < 2 else 0)]
        return min([seconds, *repeats]), parameters, name
    raise RuntimeError(f"{VERSION} fails to fit {model} with every accurate engine")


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
