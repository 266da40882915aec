import { z } from "zod";

const tlsSchema = z
  .union([
    z.boolean(),
    z.strictObject({ ca: z.string(), cert: z.string(), key: z.string() }).partial().describe("Paths of PEM files."),
  ])
  .default(false);
export type TlsSettings = z.infer<typeof tlsSchema>;

export const kafkaSettingsSchema = z.strictObject({
  brokers: z.array(z.string()).default([]),
  prefix: z
    .string()
    .regex(/^[\w.-]*$/, "expected letters, digits, . _ or -")
    .default("")
    .describe("Put before every topic and group name."),
  partitions: z
    .number()
    .int()
    .min(1)
    .max(1000)
    .default(4)
    .describe("Of new topics; no more copies of a service have work."),
  replicas: z.number().int().min(1).optional().describe("Of new topics. Default: one per broker, at most 3."),
  sessionSeconds: z.number().min(1).max(1800).default(20).describe("How long a silent service keeps its curves."),
  tls: tlsSchema,
  sasl: z
    .strictObject({
      mechanism: z.enum(["plain", "scram-sha-256", "scram-sha-512"]),
      username: z.string(),
      password: z.string(),
    })
    .optional(),
});
export type KafkaSettings = z.infer<typeof kafkaSettingsSchema>;

export const redisSettingsSchema = z.strictObject({
  url: z.string().optional().describe("As redis://user:password@host:6379/0, or rediss:// for TLS."),
  prefix: z
    .string()
    .regex(/^[^{}]*$/, "braces would change the keys' hash slots")
    .default("tenorline:")
    .describe("Put before every key."),
  cluster: z.boolean().default(false).describe("The URL names one node of a Redis Cluster."),
  tls: tlsSchema,
});
export type RedisSettings = z.infer<typeof redisSettingsSchema>;
