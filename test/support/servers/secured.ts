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
  const users = ["admin", "curves"].map((user) => `user_${user}="${PASSWORDS.kafka}"`).join(" ");
  const [kafka] = await kafkaServers(1, {
    protocol: "SASL_SSL",
    settings: [
      "sasl.enabled.mechanisms=PLAIN",
      "ssl.keystore.type=PEM",
      `ssl.keystore.location=${keystore}`,
      `listener.name.client.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required ${users};`,
      "authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer",
      // The broker itself comes through the plain listeners.
      "super.users=User:admin;User:ANONYMOUS",
      // Kafka's default, with which the groups' coordinator takes a while to load.
      "offsets.topic.num.partitions=50",
    ],
  });
  return kafka;
}

function securedRedis(key: string, certificate: string) {
  const tls = ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"];
  const noDefaultUser = ["--user", "default", "off"];
  const user = ["--user", "curves", "on", `>${PASSWORDS.redis}`, "~tenorline:*", "+@all", "-@dangerous", "+info"];
  return redisServer((port) => ["--port", "0", "--tls-port", `${port}`, ...tls, ...noDefaultUser, ...user]);
}

/** Resolves as soon as both listen. */
export async function startSecuredServers() {
  const { key, certificate, keystore } = selfSigned();
  const kafka = await securedKafka(keystore);
  const redis = await securedRedis(key, certificate);
  await Promise.all([kafka.start(), redis.start()]);

  const tls = { ca: certificate };
  const saslOf = (username: string, password: string) => ({ mechanism: "plain", username, password }) as const;
  const login = { ssl: { ca: readFileSync(certificate) }, sasl: saslOf("admin", PASSWORDS.kafka) };
  const admin = kafkaClient([kafka.address], { ...login, connectionTimeout: 10_000 }).admin();

  /** The configuration for a user of Kafka, with topics and keys of its own, and passwords that may be wrong. */
  function settingsFor(user: "admin" | "curves", passwords = PASSWORDS) {
    return {
      kafka: { brokers: [kafka.address], prefix: `${user}.`, partitions: 1, tls, sasl: saslOf(user, passwords.kafka) },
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
