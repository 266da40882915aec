import { UnavailableError } from "../../shared/util/errors.ts";

/** How long a health check or a scrape waits for a server. */
export const PROBE_MS = 3000;

/** Stops waiting for the work; it does not stop the work. */
export async function withDeadline<Result>(work: Promise<Result>, milliseconds: number, who: string): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    const giveUp = () => reject(new UnavailableError(`${who} gave no answer in ${milliseconds / 1000} s.`));
    timer = setTimeout(giveUp, milliseconds);
  });

  try {
    return await Promise.race([work, deadline]);
  } finally {
    clearTimeout(timer);
  }
}
