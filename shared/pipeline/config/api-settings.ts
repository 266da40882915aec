import * as z from "zod";

const token = z
  .string()
  .regex(/^[!-~]{16,200}$/, "expected at least 16 characters and no space; `openssl rand -hex 24` makes one");

/** An address that does not parse has been refused already. */
function endsAtPath(address: string): boolean {
  if (!URL.canParse(address)) return true;
  const { href, origin, pathname } = new URL(address);
  return href === origin + pathname;
}

const publicUrl = z
  .url({ protocol: /^https?$/, error: "expected an address that starts with http:// or https://" })
  .refine(endsAtPath, "expected only a host and a path, with no password, ? or #");

export const apiSettingsSchema = z.strictObject({
  host: z.string().default("127.0.0.1").describe("Any address but loopback needs a token."),
  port: z.number().int().min(0).max(65_535).optional().describe("Default: 8080, or any free one."),
  publicUrl: publicUrl
    .optional()
    .describe("Where people open the dashboard. The links in alerts start with it. Default: TENORLINE_PUBLIC_URL."),
  writeToken: token.optional().describe("Allows everything. Default: TENORLINE_TOKEN."),
  readToken: token.optional().describe("Allows reading. Default: TENORLINE_READ_TOKEN."),
  allowedHosts: z.array(z.string()).default([]).describe("Names by which a proxy reaches a loopback address."),
  bodyMegabytes: z.number().positive().max(256).default(64).describe("Of a file. JSON may have an eighth of it."),
  requestsPerMinute: z.number().int().positive().default(300_000).describe("From one address."),
});
export type ApiSettings = z.infer<typeof apiSettingsSchema>;
