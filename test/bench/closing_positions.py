"""QuantLib's value of each US bond and swap, and its price of each future, on the last of some days of zero rates."""

import bisect
import json
import math
import sys

import QuantLib as ql

CALENDAR = ql.UnitedStates(ql.UnitedStates.GovernmentBond)
CURVE_TIME = ql.Actual36525()
iso = ql.DateParser.parseISO

given = json.load(sys.stdin)
zeros = given["zeros"]
today = iso(zeros["dates"][-1])
ql.Settings.instance().evaluationDate = today


def daily_curve(tenors, rates):
    """Flat forwards. The tenors fall between days, so every day is a node."""
    knots = [(0, 0)] + [(tenor, tenor * rate / 100) for tenor, rate in zip(tenors, rates) if rate is not None]
    times = [time for time, _ in knots]

    def discount(time):
        high = min(max(bisect.bisect_left(times, time), 1), len(knots) - 1)
        (start, low_log), (end, high_log) = knots[high - 1], knots[high]
        return math.exp(-low_log - (high_log - low_log) * (time - start) / (end - start))

    dates = [today + days for days in range(31 * 366)]
    return ql.DiscountCurve(dates, [discount(CURVE_TIME.yearFraction(today, date)) for date in dates], CURVE_TIME)


curve = ql.YieldTermStructureHandle(daily_curve(zeros["tenors"], zeros["rates"][-1]))
overnight = ql.OvernightIndex("overnight", 0, ql.USDCurrency(), CALENDAR, ql.Actual360(), curve)

# Each business day's fixing is the curve's shortest rate, which is continuous, as a simple one.
day = iso(zeros["dates"][0])
while day < today:
    after = CALENDAR.advance(day, 1, ql.Days)
    interest = 0
    for serial in range(day.serialNumber(), after.serialNumber()):
        rates = zeros["rates"][bisect.bisect_right(zeros["dates"], ql.Date(serial).ISO()) - 1]
        interest += next(rate for rate in rates if rate is not None) / 100 / 365.25
    overnight.addFixing(day, math.expm1(interest) / ql.Actual360().yearFraction(day, after))
    day = after


def treasury(position):
    maturity = iso(position["maturity"])
    dates = ql.Schedule(
        maturity - ql.Period(40, ql.Years),
        maturity,
        ql.Period(ql.Semiannual),
        ql.NullCalendar(),
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        True,
    )
    day_count = ql.ActualActual(ql.ActualActual.ISMA, dates)
    return ql.FixedRateBond(1, 100, dates, [position["coupon"] / 100], day_count, ql.Following, 100, ql.Date(), CALENDAR)


def value_of(position):
    if position["type"] == "swap":
        rule = ql.ModifiedFollowing
        start, maturity = iso(position["start"]), iso(position["maturity"])
        dates = ql.Schedule(start, maturity, ql.Period(ql.Annual), CALENDAR, rule, rule, ql.DateGeneration.Backward, False)
        swap = ql.OvernightIndexedSwap(ql.Swap.Receiver, 1, dates, position["rate"] / 100, ql.Actual360(), overnight)
        swap.setPricingEngine(ql.DiscountingSwapEngine(curve, False))
        return position["face"] * swap.NPV()
    bond = treasury(position)
    if position["type"] == "bond":
        bond.setPricingEngine(ql.DiscountingBondEngine(curve))
        return position["face"] * bond.dirtyPrice() / 100
    delivery = iso(position["delivery"])
    forward = ql.CashFlows.npv(bond.cashflows(), curve, False, delivery, delivery)
    return (forward - bond.accruedAmount(delivery)) / position["conversionFactor"]


print(json.dumps([value_of(position) for position in given["positions"]]))
