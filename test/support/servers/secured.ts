// A Kafka and a Redis that take only TLS, and only known users. "curves" has no more rights than the manual asks for.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import kafkajs from "kafkajs";
import { scratch } from "../cli.ts";
import { kafkaServers, redisServer } from "./local.ts";
import { kafkaClient } from "./producers.ts";

export const PASSWORDS = { kafka: "kafka-secret", redis: "redis-secret" };

/** The paths of a key, of its self-signed certificate for this machine, and of a file with both. */
export function selfSigned() {
  const folder = scratch();
  const key = join(folder, "key.pem");
  const certificate = join(folder, "cert.pem");
  const keystore = join(folder, "both.pem");

  const request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2"];
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost"];
  execFileSync("openssl", [...request, ...subject, "-keyout", key, "-out", certificate], { stdio: "ignore" });
  writeFileSync(keystore, readFileSync(key, "utf8") + readFileSync(certificate, "utf8"));
  return { key, certificate, keystore };
}

async function securedKafka(keystore: string) {
  const modules = "org.apache.kafka.common.security";
  const plain = `${modules}.plain.PlainLoginModule required user_admin="${PASSWORDS.kafka}";`;
  const [kafka] = await kafkaServers(1, {
    protocol: "SASL_SSL",
    formatFlags: ["--add-scram", `SCRAM-SHA-512=[name=curves,password=${PASSWORDS.kafka}]`],
    settings: [
      "sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512",
      "ssl.keystore.type=PEM",
      `ssl.keystore.location=${keystore}`,
      `listener.name.client.plain.sasl.jaas.config=${plain}`,
      `listener.name.client.scram-sha-512.sasl.jaas.config=${modules}.scram.ScramLoginModule required;`,
      "authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer",
      // The broker itself comes through the plain listeners.
      "super.users=User:admin;User:ANONYMOUS",
      // Kafka's default, with which the groups' coordinator takes a while to load.
      "offsets.topic.num.partitions=50",
    ],
  });
  return kafka;
}

/** For a Redis that takes only TLS, also from other nodes. The default user is for the test, and has a password. */
export function securedRedisFlags({ key, certificate }: ReturnType<typeof selfSigned>, port: number) {
  const files = ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-ca-cert-file", certificate];
  const tls = ["--port", "0", "--tls-port", `${port}`, "--tls-auth-clients", "no", ...files];
  const betweenNodes = ["--tls-cluster", "yes", "--tls-replication", "yes", "--masterauth", PASSWORDS.redis];
  const user = ["--user", "curves", "on", `>${PASSWORDS.redis}`, "~tenorline:*", "+@all", "-@dangerous", "+info"];
  return [...tls, ...betweenNodes, "--requirepass", PASSWORDS.redis, ...user];
}

/** Resolves as soon as both listen. */
export async function startSecuredServers() {
  const identity = selfSigned();
  const { certificate, keystore } = identity;
  const kafka = await securedKafka(keystore);
  const redis = await redisServer((port) => securedRedisFlags(identity, port));
  await Promise.all([kafka.start(), redis.start()]);

  const tls = { ca: certificate };
  const sasl = { mechanism: "plain", username: "admin", password: PASSWORDS.kafka } as const;
  const login = { ssl: { ca: readFileSync(certificate) }, sasl };
  const admin = kafkaClient([kafka.address], { ...login, connectionTimeout: 10_000 }).admin();

  /** The configuration for a user of Kafka, with topics and keys of its own, and passwords that may be wrong. */
  function settingsFor(user: "admin" | "curves", passwords = PASSWORDS) {
    const sasl = { mechanism: user === "admin" ? "plain" : "scram-sha-512", username: user, password: passwords.kafka };
    return {
      kafka: { brokers: [kafka.address], prefix: `${user}.`, partitions: 1, tls, sasl },
      redis: { url: `rediss://curves:${passwords.redis}@${redis.address}`, prefix: `tenorline:${user}:`, tls },
    };
  }

  /** Lets "curves" do so with what begins with its prefix. */
  async function allow(resource: "TOPIC" | "GROUP", operations: ("READ" | "WRITE")[]) {
    const acl = operations.map((operation) => ({
      resourceType: kafkajs.AclResourceTypes[resource],
      resourceName: "curves.",
      resourcePatternType: kafkajs.ResourcePatternTypes.PREFIXED,
      principal: "User:curves",
      host: "*",
      operation: kafkajs.AclOperationTypes[operation],
      permissionType: kafkajs.AclPermissionTypes.ALLOW,
    }));
    await admin.createAcls({ acl });
  }
  return { kafka, admin, settingsFor, allow };
}
