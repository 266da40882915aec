// The topics of the bus, and what is put on them.

export const TOPICS = [
  "curves",
  "states",
  "refits",
  "parameters",
  "hedges",
  "alerts",
  "actions",
  "dead-letters",
] as const;

export type Topic = (typeof TOPICS)[number];

/** A message on its way out. The key is the curve's id; messages of one key on one topic keep their order. */
export interface Envelope {
  readonly topic: Topic;
  readonly key: string;
  readonly value: string;
}

export function envelope<Message extends { curve: string }>(topic: Topic, message: Message): Envelope {
  return { topic, key: message.curve, value: JSON.stringify(message) };
}
