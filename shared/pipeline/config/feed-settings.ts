import * as z from "zod";
import { FEED_NAMES, publisherNamed } from "../../loaders/publishers/registry.ts";
import { dateSchema } from "../../rates/curves/fields.ts";
import { isTimezone } from "../../rates/dates/local-time.ts";

export const isWebAddress = (text: string): boolean => /^https?:\/\//i.test(text) && URL.canParse(text);

const sourceSchema = z
  .string()
  .min(1)
  .refine((text) => !text.includes("://") || isWebAddress(text), "expected a URL that starts with http:// or https://")
  .describe(`A publisher (${FEED_NAMES.join(", ")}), a URL, or a folder to watch.`);

const feedSettingsSchema = z
  .strictObject({
    source: sourceSchema,
    baseUrl: z
      .string()
      .refine(isWebAddress, "expected a URL such as https://mirror.example.com")
      .optional()
      .describe("A mirror, in place of the publisher's scheme and host."),
    from: dateSchema
      .optional()
      .describe("The first day to load. Default for a publisher: where the curve ends, or ten years back."),
    poll: z
      .string()
      .regex(/^\S+( +\S+){4,5}$/, 'expected a cron expression such as "*/15 * * * *"')
      .optional()
      .describe("When to poll, as a cron expression. Default: the publisher's schedule."),
    timezone: z
      .string()
      .refine(isTimezone, "expected a time zone such as America/New_York")
      .optional()
      .describe("Of `poll`. Default: the publisher's, or UTC."),
    rereadDays: z
      .number()
      .int()
      .min(0)
      .max(36_500)
      .default(30)
      .describe("How far before its newest day a poll starts."),
    timeoutSeconds: z.number().positive().max(3600).default(60).describe("How long a server may be silent."),
    retries: z.number().int().min(0).max(10).default(3).describe("Further tries of a download within one poll."),
    headers: z.record(z.string(), z.string()).default({}).describe("Sent with each request, such as an API key."),
  })
  .refine(({ source, baseUrl }) => baseUrl === undefined || publisherNamed(source) !== undefined, {
    path: ["baseUrl"],
    error: "only a publisher has a base URL; put the whole URL in `source`",
  });
export type FeedSettings = z.infer<typeof feedSettingsSchema>;

/** A bare source is short for `{ source }`. */
export const feedSchema = z
  .union([sourceSchema, feedSettingsSchema], {
    error: "expected a publisher's name, a URL, a folder, or settings with a `source`",
  })
  .transform((feed) => (typeof feed === "string" ? feedSettingsSchema.parse({ source: feed }) : feed));
