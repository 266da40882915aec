// What kafkajs's errors mean for the caller.
import { InputError, messageOf, UnavailableError } from "../../shared/util/errors.ts";

interface KafkaError extends Error {
  /** The protocol's name for the broker's answer. */
  readonly type?: string;
  readonly retriable?: boolean;
}

/** The broker refuses this one request, and would serve another. */
const FAULT_OF_REQUEST = /^(MESSAGE_TOO_LARGE|RECORD_LIST_TOO_LARGE|INVALID_RECORD|INVALID_TIMESTAMP)$/;

const ACL_CURE =
  "Allow this user to describe, read and write the topics, and to read the groups, whose names begin with kafka.prefix.";

/** The error and its causes. kafkajs wraps an error once for each layer that retries. */
function chainOf(error: unknown): KafkaError[] {
  return error instanceof Error ? [error, ...chainOf(error.cause)] : [];
}

function hasType(error: unknown, type: RegExp): boolean {
  return chainOf(error).some((link) => type.test(link.type ?? ""));
}

export const isUnknownTopic = (error: unknown) => hasType(error, /^UNKNOWN_TOPIC_OR_PARTITION$/);
const isForbidden = (error: unknown) => hasType(error, /_AUTHORIZATION_FAILED$/);

/** The broker answered, but a leader or a group's coordinator is not ready yet. */
export function isElecting(error: unknown): boolean {
  const chain = chainOf(error);
  if (chain.some(({ name }) => /Connection|Timeout/.test(name))) return false;
  return chain.some(({ retriable }) => retriable);
}

/** For what is asked at the start: a missing permission is a wrong setting, and waiting does not mend it. */
export function explainRefusal(error: unknown, subject: string): unknown {
  if (!isForbidden(error)) return error;
  return new InputError(`Kafka refuses ${subject}: ${messageOf(error).replace(/\.$/, "")}. ${ACL_CURE}`);
}

function cureFor(error: unknown): string {
  if (isForbidden(error)) return ACL_CURE;
  return isUnknownTopic(error) ? "Check that the topics still exist." : "Check that its brokers are running.";
}

/** An `UnavailableError` if the fault is the brokers' or the connection's, and otherwise the error itself. */
export function classify(error: unknown, server: string): unknown {
  if (error instanceof InputError || error instanceof UnavailableError) return error;

  const isFromKafka = chainOf(error).some(({ name }) => name.startsWith("KafkaJS"));
  if (!isFromKafka || hasType(error, FAULT_OF_REQUEST)) return error;

  const reason = messageOf(error).replace(/\.$/, "");
  return new UnavailableError(`${server} is unavailable: ${reason}. ${cureFor(error)}`, { cause: error });
}
