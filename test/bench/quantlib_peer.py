"""Each Treasury's value and key-rate DV01 in QuantLib. Reads a curve and bonds as JSON, and prints results and timings.

QuantLib has no derivatives by a curve's nodes, so each rate is bumped once, and every bond is repriced.
"""

import json
import math
import statistics
import sys
import time

import QuantLib as ql

BUMP = 1e-5  # In percent.
RUNS = 15

given = json.load(sys.stdin)
today = ql.DateParser.parseISO(given["date"])
ql.Settings.instance().evaluationDate = today
calendar = ql.UnitedStates(ql.UnitedStates.GovernmentBond)
# The form without a schedule is the faster one, and is exact for regular periods.
day_count = ql.ActualActual(ql.ActualActual.ISMA)
half_year = ql.Period(6, ql.Months)
handle = ql.RelinkableYieldTermStructureHandle()
engine = ql.DiscountingBondEngine(handle)
dates = [today] + [today + days for days in given["days"]]


def bond_of(terms):
    # The schedule starts shortly before the running period, so that no time goes on coupons that are long past.
    maturity = ql.DateParser.parseISO(terms["maturity"])
    plain, backward = ql.Unadjusted, ql.DateGeneration.Backward
    schedule = ql.Schedule(today - 190, maturity, half_year, ql.NullCalendar(), plain, plain, backward, True)
    coupons = [terms["coupon"] / 100]
    bond = ql.FixedRateBond(0, terms["face"], schedule, coupons, day_count, ql.Following, 100, ql.Date(), calendar)
    bond.setPricingEngine(engine)
    return bond


def values_at(bonds, rates):
    factors = [math.exp(-rate / 100 * days / 365.25) for rate, days in zip(rates, given["days"])]
    curve = ql.DiscountCurve(dates, [1.0] + factors, ql.Actual36525())
    curve.enableExtrapolation()
    handle.linkTo(curve)
    return [bond.NPV() for bond in bonds]


def risk_of(bonds):
    rates = given["rates"]
    values = values_at(bonds, rates)
    bumped = [values_at(bonds, rates[:k] + [rate + BUMP] + rates[k + 1 :]) for k, rate in enumerate(rates)]
    return [
        {"value": value, "keyRates": [(moved[i] - value) / (100 * BUMP) for moved in bumped]}
        for i, value in enumerate(values)
    ]


def seconds(work):
    timings = []
    for _ in range(RUNS):
        began = time.perf_counter()
        work()
        timings.append(time.perf_counter() - began)
    return statistics.median(timings)


from_terms = seconds(lambda: risk_of([bond_of(terms) for terms in given["bonds"]]))
built = [bond_of(terms) for terms in given["bonds"]]
result = {"version": ql.__version__, "fromTerms": from_terms, "fromBuilt": seconds(lambda: risk_of(built))}
json.dump({**result, "positions": risk_of(built)}, sys.stdout)
