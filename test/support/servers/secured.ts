// A Kafka and a Redis that take only TLS, and only the user "curves".
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../cli.ts";
import { kafkaServers, redisServer } from "./local.ts";

const USER = "curves";
export const PASSWORDS = { kafka: "kafka-secret", redis: "redis-secret" };

/** The paths of a key, of its self-signed certificate for this machine, and of a file with both. */
function selfSigned() {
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
  const login = `org.apache.kafka.common.security.plain.PlainLoginModule required user_${USER}="${PASSWORDS.kafka}";`;
  const [kafka] = await kafkaServers(1, {
    protocol: "SASL_SSL",
    settings: [
      "sasl.enabled.mechanisms=PLAIN",
      "ssl.keystore.type=PEM",
      `ssl.keystore.location=${keystore}`,
      `listener.name.client.plain.sasl.jaas.config=${login}`,
    ],
  });
  return kafka;
}

function securedRedis(key: string, certificate: string) {
  const tls = ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"];
  const noDefaultUser = ["--user", "default", "off"];
  const user = ["--user", USER, "on", `>${PASSWORDS.redis}`, "~tenorline:*", "+@all", "-@dangerous", "+info"];
  return redisServer((port) => ["--port", "0", "--tls-port", `${port}`, ...tls, ...noDefaultUser, ...user]);
}

/** Starts both. The function that it gives makes the configuration for them, from passwords that may be wrong. */
export async function startSecuredServers() {
  const { key, certificate, keystore } = selfSigned();
  const kafka = await securedKafka(keystore);
  const redis = await securedRedis(key, certificate);
  await Promise.all([kafka.start(), redis.start()]);

  const tls = { ca: certificate };
  return (passwords: typeof PASSWORDS) => ({
    kafka: {
      brokers: [kafka.address],
      partitions: 1,
      tls,
      sasl: { mechanism: "plain", username: USER, password: passwords.kafka },
    },
    redis: { url: `rediss://${USER}:${passwords.redis}@${redis.address}`, tls },
  });
}
