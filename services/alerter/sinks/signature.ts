// The header `webhook-signature`, as in the Standard Webhooks specification.
import { createHmac } from "node:crypto";

const KEY_PREFIX = "whsec_";
const BASE64 = /^[A-Za-z0-9+/]{2,}={0,2}$/;

/**
 * The specification's libraries read every secret as base64, with or without the prefix. A secret without it is also
 * a key as it stands, which is how other receivers take it. A receiver accepts the request if any signature matches.
 */
function keysOf(secret: string): Buffer[] {
  if (secret.startsWith(KEY_PREFIX)) return [Buffer.from(secret.slice(KEY_PREFIX.length), "base64")];
  const asText = Buffer.from(secret);
  return BASE64.test(secret.trim()) ? [asText, Buffer.from(secret, "base64")] : [asText];
}

export function signatures(secret: string, id: string, timestamp: number, body: string): string {
  const sign = (key: Buffer) => createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  return keysOf(secret)
    .map((key) => `v1,${sign(key)}`)
    .join(" ");
}

/** What to give a library that cannot take this secret as it is. The advice does not show the secret. */
export function adviceOnSecret(secret: string): string | undefined {
  const hasPrefix = secret.startsWith(KEY_PREFIX);
  const key = hasPrefix ? secret.slice(KEY_PREFIX.length) : secret.trim();
  const isStrictBase64 = Buffer.from(key, "base64").toString("base64") === key;
  if (isStrictBase64) return undefined;

  const cure = hasPrefix ? "the same key in padded base64" : 'the output of: printf %s "$SECRET" | openssl base64 -A';
  return `A Standard Webhooks library may refuse this sink's secret. Give the library ${KEY_PREFIX} and then ${cure}`;
}
