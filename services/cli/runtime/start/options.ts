export interface StartOptions {
  /** Do what is due now, and schedule nothing. */
  readonly once: boolean;
}
