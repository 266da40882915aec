import * as z from "zod";

const seconds = z.number().positive().max(86_400);

export const healthSettingsSchema = z.strictObject({
  heartbeatSeconds: seconds
    .default(5)
    .describe("How often an instance checks itself. It counts as gone after four silent heartbeats, and at least 4 s."),
  stallSeconds: seconds.default(25).describe("How long waiting work may stand still before that is a problem."),
  alertSeconds: seconds.default(30).describe("How long a problem must last before it raises an alert."),
  ignore: z.array(z.string()).default([]).describe("Kinds of problem to leave out everywhere."),
});
export type HealthSettings = z.infer<typeof healthSettingsSchema>;

/** How often to look whether something is due: often enough for the heartbeat, and at least once a second. */
export const healthTickMs = ({ heartbeatSeconds }: HealthSettings): number => 1000 * Math.min(1, heartbeatSeconds);
