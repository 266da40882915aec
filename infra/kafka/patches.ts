// Corrections to kafkajs 2.2.4, which is no longer maintained.
import { hideAborted } from "./aborted.ts";
import { type Broker, requireInternal } from "./internals.ts";

/** It re-arms a timer about 850 times a second on every idle connection. */
function stopIdleSpin(): void {
  const { prototype } = requireInternal("network/requestQueue/index.js");
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function (this: { pending: unknown[] }) {
    if (this.pending.length > 0) schedule.call(this);
  };
}

/** It lets aborted messages through when the transactions of two producers overlap. */
function hideEveryAbortedMessage(): void {
  const prototype: Broker = requireInternal("broker/index.js").prototype;
  const { fetch } = prototype;
  prototype.fetch = async function (this: Broker, request) {
    const response = await fetch.call(this, request);
    for (const partition of response.responses.flatMap(({ partitions }) => partitions)) hideAborted(partition);
    return response;
  };
}

stopIdleSpin();
hideEveryAbortedMessage();
