"""Load recal's published Heston parameters and hazard curves into QuantLib.

    recal show --json | python3 recal_quantlib.py
    python3 recal_quantlib.py 'http://127.0.0.1:8080/v1/latest?entity=DB&model=hazard'

Run as a program, it prints QuantLib's prices under each fit, one JSON object a line. Import it for heston_model,
european, hazard_curve and standard_cds. They set QuantLib's global evaluation date to the date of the fit.
"""

import json
import sys
import urllib.request

import QuantLib as ql

ACT_365 = ql.Actual365Fixed()


def read(url=None):
    """Return the fits at a URL of the HTTP API, or else on standard input, bar those that failed."""
    with urllib.request.urlopen(url, timeout=60) if url else sys.stdin as lines:
        messages = [json.loads(line) for line in lines]
    results = [message.get("result", message) for message in messages]
    return [result for result in results if result["status"] != "failed"]


def date(text):
    return ql.DateParser.parseISO(text)


def parameters(result):
    return {p["name"]: p["value"] for p in result["parameters"]}


def knots(result, kind):
    """Return a curve's knots by date. Of a morning and an evening expiry, the evening's is kept."""
    return {k["knot_date"]: k for k in result["curves"] if k["kind"] == kind}


def today(result):
    ql.Settings.instance().evaluationDate = date(result["date"])
    return date(result["date"])


def yield_curve(result, values):
    """Return the log-linear curve through values by date, which is how recal interpolates too."""
    values = {result["date"]: 1.0} | {day: value for day, value in values.items() if day > result["date"]}
    curve = ql.DiscountCurve([date(day) for day in values], list(values.values()), ACT_365)
    curve.enableExtrapolation()
    return ql.YieldTermStructureHandle(curve)


def discount_curve(result):
    return yield_curve(result, {day: k["value"] for day, k in knots(result, "discount").items()})


def heston_model(result):
    """Return the model of a heston fit. Its dividend curve is the one that gives the fit's forwards."""
    today(result)
    p, discounts = parameters(result), knots(result, "discount")
    dividends = {day: k["value"] * discounts[day]["value"] / p["spot"] for day, k in knots(result, "forward").items()}
    process = ql.HestonProcess(
        discount_curve(result), yield_curve(result, dividends), ql.QuoteHandle(ql.SimpleQuote(p["spot"])),
        p["v0"], p["kappa"], p["theta"], p["sigma"], p["rho"])
    return ql.HestonModel(process)


def european(model, kind, strike, expiry):
    payoff = ql.PlainVanillaPayoff({"call": ql.Option.Call, "put": ql.Option.Put}[kind], strike)
    option = ql.VanillaOption(payoff, ql.EuropeanExercise(date(expiry)))
    option.setPricingEngine(ql.AnalyticHestonEngine(model, 1e-12, 1_000_000))
    return option


def hazard_curve(result):
    """Return the default curve of a hazard fit. One that recal truncated does not extrapolate."""
    dates = [today(result)] + [date(day) for day in knots(result, "survival")]
    rates = [p["value"] for p in result["parameters"] if p["name"].startswith("hazard_")]
    curve = ql.HazardRateCurve(dates, rates[:1] + rates, ACT_365)
    if "infeasible_curve" not in result["flags"]:
        curve.enableExtrapolation()
    return ql.DefaultProbabilityTermStructureHandle(curve)


def standard_cds(result, maturity, coupon_bp):
    """Return protection bought on one unit of notional, under the ISDA standard model."""
    trade, calendar = today(result), ql.WeekendsOnly()
    schedule = ql.Schedule(
        trade, date(maturity), ql.Period(ql.Quarterly), calendar, ql.Following, ql.Unadjusted, ql.DateGeneration.CDS, False)
    cds = ql.CreditDefaultSwap(
        ql.Protection.Buyer, 1.0, 0.0, coupon_bp / 1e4, schedule, ql.Following, ql.Actual360(), True, True, trade,
        calendar.advance(trade, 3, ql.Days), ql.FaceValueClaim(), ql.Actual360(True), True, trade)
    cds.setPricingEngine(ql.IsdaCdsEngine(hazard_curve(result), parameters(result)["recovery"], discount_curve(result)))
    return cds


def heston_prices(result):
    model = heston_model(result)
    for expiry, forward in knots(result, "forward").items():
        for kind, moneyness in ("put", 0.8), ("call", 1.0), ("call", 1.2):
            strike = round(moneyness * forward["value"], 2)
            yield {"type": kind, "strike": strike, "expiry": expiry, "price": european(model, kind, strike, expiry).NPV()}


def hazard_prices(result):
    for maturity, knot in knots(result, "survival").items():
        yield {
            "maturity": maturity, "coupon_bp": 100, "clean_upfront": standard_cds(result, maturity, 100).fairUpfront(),
            "horizon_years": 0.9 * knot["years"], "pd": hazard_curve(result).defaultProbability(0.9 * knot["years"]),
        }


def main(url=None):
    pricers = {"heston": heston_prices, "hazard": hazard_prices}
    for result in read(url):
        if result["model"] in pricers:
            for price in pricers[result["model"]](result):
                print(json.dumps({key: result[key] for key in ("entity", "calibration", "status")} | price))


if __name__ == "__main__":
    main(*sys.argv[1:])
