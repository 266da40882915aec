// How far back a day's statistics look, in observations. No imports: the dashboard loads this.

/** About three months of a daily curve. */
export const VOLATILITY_WINDOW = 60;

/** A year of a daily curve. */
export const REVIEW_WINDOW = 250;
