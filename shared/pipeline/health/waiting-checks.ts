import { asSentence, type Problem, problemOf } from "../ports/problem.ts";
import { type WaitingCurve, waitingCount } from "../store/waiting-messages.ts";

export const messageCount = (count: number): string => (count === 1 ? "1 message" : `${count} messages`);

export function failingMessagesProblem(waiting: WaitingCurve): Problem {
  const { service, curve, since, error } = waiting;
  const message =
    `The ${service} keeps failing on a message of curve "${curve}": ${asSentence(error)} ` +
    `It keeps ${messageCount(waitingCount(waiting))} of that curve, and tries again. ` +
    "Report the stack in its log. Deleting the curve discards them.";
  return problemOf({ kind: "messages-failing", service, curve, since, message });
}
