import * as z from "zod";

const tlsSchema = z.union([
  z.boolean(),
  z.strictObject({ ca: z.string(), cert: z.string(), key: z.string() }).partial().describe("Paths of PEM files."),
]);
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
  topicSettings: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]))
    .default({})
    .describe("Of new topics, by Kafka's names. Null leaves one of Tenorline's own to the broker."),
  sessionSeconds: z.number().min(1).max(1800).default(20).describe("How long a silent service keeps its curves."),
  tls: tlsSchema.default(false),
  sasl: z
    .strictObject({
      mechanism: z.enum(["plain", "scram-sha-256", "scram-sha-512"]),
      username: z.string(),
      password: z.string(),
    })
    .optional(),
});
export type KafkaSettings = z.infer<typeof kafkaSettingsSchema>;

const redisFields = z.strictObject({
  url: z.string().optional().describe("As redis://user:password@host:6379/0, or rediss:// for TLS."),
  prefix: z
    .string()
    .regex(/^[^{}]*$/, "braces would change the keys' hash slots")
    .default("tenorline:")
    .describe("Put before every key."),
  cluster: z.boolean().default(false).describe("The URL names one node of a Redis Cluster."),
  sentinel: z
    .strictObject({
      master: z.string().min(1).describe("The name under which the Sentinels watch the primary."),
      username: z.string().optional(),
      password: z.string().optional().describe("The Sentinels' own. The primary's is in the URL."),
      tls: tlsSchema.optional().describe("Default: as for the primary."),
    })
    .optional()
    .describe("The URL names a Sentinel, and has the primary's user, password and database."),
  nodes: z
    .array(z.string().regex(/^([\w.-]+|\[[\da-fA-F:]+\]):\d{1,5}$/, "expected host:port"))
    .default([])
    .describe("Further Cluster nodes or Sentinels, as host:port, for when the URL's is down."),
  tls: tlsSchema.default(false),
});

export const redisSettingsSchema = redisFields
  .refine(({ cluster, sentinel }) => !(cluster && sentinel), "expected either cluster or sentinel, and not both")
  .refine(({ cluster, sentinel, nodes }) => cluster || sentinel || nodes.length === 0, {
    message: "expected only with cluster or sentinel",
    path: ["nodes"],
  });
export type RedisSettings = z.infer<typeof redisSettingsSchema>;
