// The length of a year, in each way that it is counted.

/** Converts a tenor in days or weeks to years: `90D` is 90/365. */
export const DAYS_PER_YEAR = 365;

/** Leap years included. Converts the time between two dates to years. */
export const MEAN_DAYS_PER_YEAR = 365.25;

/** The markets' convention, which allows for holidays. Also Brazil's day count. */
export const BUSINESS_DAYS_PER_YEAR = 252;

/** Mondays to Fridays, holidays included. */
export const WEEKDAYS_PER_YEAR = 261;

/** Whole weeks: how many observations a year of weekly data has. */
export const WEEKS_PER_YEAR = 52;

export const MONTHS_PER_YEAR = 12;
