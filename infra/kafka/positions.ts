import type { Consumer } from "kafkajs";

interface Position {
  /** Where a seek leads that has yet to bring a batch. */
  readonly seekingTo?: number;
  /** The offsets just read that hold only transaction markers and aborted messages. The end is not one of them. */
  readonly emptyTail?: { readonly start: number; readonly end: number };
}

/** With the topic's prefix. */
export interface TopicPartition {
  readonly topic: string;
  readonly partition: number;
}

const keyOf = ({ topic, partition }: TopicPartition) => `${topic}/${partition}`;

/** Where a consumer stands in the partitions that it owns, as far as kafkajs does not tell. */
export class Positions {
  readonly #client: Pick<Consumer, "seek">;
  #owned = new Map<string, Position>();

  constructor(client: Pick<Consumer, "seek">) {
    this.#client = client;
  }

  /** The partitions, by topic. */
  assign(assignment: Record<string, readonly number[]>): void {
    const owned = Object.entries(assignment).flatMap(([topic, partitions]) =>
      partitions.map((partition) => keyOf({ topic, partition })),
    );
    this.#owned = new Map(owned.map((key) => [key, {}]));
  }

  /** Whether the partition is this consumer's, and going back to the offset may bring a message. */
  isWorthRewinding(place: TopicPartition, offset: number): boolean {
    const position = this.#owned.get(keyOf(place));
    return position !== undefined && (!position.emptyTail || offset < position.emptyTail.start);
  }

  /** Of two seeks before the next fetch, the one that goes further back counts. Returns where that leads. */
  seek(place: TopicPartition, offset: number): number {
    const position = this.#owned.get(keyOf(place));
    if (!position) return offset;

    const seekingTo = Math.min(offset, position.seekingTo ?? offset);
    this.#update(place, { seekingTo });
    this.#client.seek({ topic: place.topic, partition: place.partition, offset: String(seekingTo) });
    return seekingTo;
  }

  noteBatch(place: TopicPartition): void {
    this.#update(place, {});
  }

  /** Records offsets that were read and hold no message. False if a seek has since gone back before them. */
  noteEmpty(place: TopicPartition, start: number, end: number): boolean {
    const { seekingTo = start, emptyTail } = this.#owned.get(keyOf(place)) ?? {};
    if (seekingTo < start) return false;
    this.#update(place, { emptyTail: { start: emptyTail?.end === start ? emptyTail.start : start, end } });
    return true;
  }

  #update(place: TopicPartition, position: Position): void {
    if (this.#owned.has(keyOf(place))) this.#owned.set(keyOf(place), position);
  }
}
