/** To one of the first screen's questions. */
export interface Answer {
  readonly headline: string;
  /** Sentences. What is no text is left out. */
  readonly details: readonly (string | false | null | undefined)[];
  readonly verdict: "good" | "warn" | "bad" | "plain";
}
