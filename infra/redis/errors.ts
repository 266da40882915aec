// What ioredis's errors mean for the caller.
import { UnavailableError } from "../../shared/util/errors.ts";

/** Replies that say that the server can serve no such command now, whatever its key. */
const CURES: Record<string, string> = {
  OOM: "It has reached its maxmemory. Raise that.",
  READONLY: "It is a read-only replica. Check that the address leads to the primary.",
  MISCONF: "It cannot write to its disk. Free some space there.",
  NOREPLICAS: "It has fewer replicas than its min-replicas-to-write. Start them.",
  MASTERDOWN: "It is a replica that has lost its primary. Check that the address leads to the primary.",
  CLUSTERDOWN: "Some slots have no master. Start the missing nodes.",
  MOVED: "It is a node of a Cluster. Set redis.cluster to true.",
  TRYAGAIN: "A slot is moving to another node. Try again.",
  UNBLOCKED: "It is changing its role. Try again.",
  LOADING: "It is loading its data. Wait for it.",
  BUSY: "It is running a long script. Wait for it.",
  NOAUTH: "Check the credentials.",
  WRONGPASS: "Check the credentials.",
  NOPERM: "Check this user's ACL.",
};
/** Redis 6 puts the first before what failed in a script, and ioredis the second when it gives up on a Cluster. */
const PREAMBLE = /^ERR Error running script .*? -(?=[A-Z])|^Too many Cluster redirections\. Last error: \w+: /;
const CONNECTION_CURE = "Check that it is running.";

export const replyCodeOf = (error: Error) => /^[A-Z]+\b/.exec(error.message.replace(PREAMBLE, ""))?.[0] ?? "";

function cureFor(error: Error): string | undefined {
  if (error instanceof TypeError || error instanceof RangeError || error instanceof SyntaxError) return undefined;
  if (error.name !== "ReplyError") return CURES[replyCodeOf(error)] ?? CONNECTION_CURE;
  if (/max number of clients/.test(error.message)) return "Raise its maxclients.";
  return CURES[replyCodeOf(error)];
}

/** ioredis's own words for a lost connection speak of its options. */
function reasonOf({ message }: Error): string {
  if (/enableOfflineQueue|maxRetriesPerRequest/.test(message)) return "there is no connection";
  return message.replace(PREAMBLE, "").replace(/\.? script: .*$|\.$/, "");
}

/** An `UnavailableError` if the fault is the server's or the connection's, and otherwise the error itself. */
export function classify(error: unknown, server: string): unknown {
  if (!(error instanceof Error)) return error;
  const cure = cureFor(error);
  if (cure === undefined) return error;
  return new UnavailableError(`${server} is unavailable: ${reasonOf(error)}. ${cure}`, { cause: error });
}
