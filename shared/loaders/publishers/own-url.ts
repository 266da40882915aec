import type { Publisher } from "./publisher.ts";

/** A URL of the user's own, as a publisher. `{from}` and `{to}` in it stand for the days that a poll asks for. */
export function ownUrl(url: string): Omit<Publisher, "schedule"> {
  return {
    baseUrl: "",
    firstDate: "1900-01-01",
    poll: "*/15 * * * *",
    read: {},
    downloads: ({ from, to }) => [{ path: url.replaceAll("{from}", from).replaceAll("{to}", to) }],
  };
}
