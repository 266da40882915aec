// One file of a feed, with the retries that it takes.

import { STATUS_CODES } from "node:http";
import { LIMITS } from "../../shared/loaders/formats/limits.ts";
import type { Source } from "../../shared/loaders/formats/source.ts";
import type { Download } from "../../shared/loaders/publishers/publisher.ts";
import type { FeedSettings } from "../../shared/pipeline/config/feed-settings.ts";
import { type HttpReply, retryAfterSeconds, UnansweredError } from "../../shared/pipeline/ports/http.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import type { IngestContext } from "./feed.ts";
import { filesIn } from "./reply.ts";

const OK = 200;
const NOT_MODIFIED = 304;
const NOT_FOUND = 404;
/** Client errors that pass: request timeout, too early, too many requests. */
const TRANSIENT_STATUSES = [408, 425, 429];
/** Between tries. A server that asks for a longer pause is left alone until a later poll. */
const PAUSE_SECONDS = { first: 1, longest: 120 };
/** A date far ahead must not end the polling. */
const LONGEST_RETRY_AFTER_SECONDS = 86_400;

const ADVICE_WHEN_UNANSWERED =
  "Some servers ignore a client that they do not know: " +
  "try another `user-agent` in the feed's `headers`, or raise its `timeoutSeconds`.";

export interface Target extends Download {
  readonly url: string;
  /** What messages call it. It holds no password and no key. */
  readonly name: string;
  /** Of the last download that was read. */
  readonly version: string | undefined;
}

export interface Downloaded {
  /** None when the file is unchanged, or is empty with good reason. */
  readonly files: Source[];
  readonly version: string | undefined;
}

export class DownloadError extends Error {
  /** The server's `Retry-After`. */
  readonly waitSeconds: number;
  /** False if the server could not be reached, or sent no whole reply. */
  readonly hasReply: boolean;

  constructor(message: string, { waitSeconds, hasReply }: Pick<DownloadError, "waitSeconds" | "hasReply">) {
    super(message);
    this.waitSeconds = waitSeconds;
    this.hasReply = hasReply;
  }
}

/** One error for the files of a poll that failed. `outcome` says what became of the others. */
export function failureOfPoll(faults: readonly unknown[], outcome: string): Error {
  const message = [...faults.map(messageOf), outcome].join(" ");
  if (faults.every((fault) => fault instanceof InputError)) return new InputError(message);
  const ofDownloads = faults.filter((fault) => fault instanceof DownloadError);
  return new DownloadError(message, {
    waitSeconds: Math.max(0, ...ofDownloads.map(({ waitSeconds }) => waitSeconds)),
    hasReply: ofDownloads.every(({ hasReply }) => hasReply),
  });
}

/** A version is the header that asks for the file only if it has changed. */
function versionOf({ headers }: HttpReply): string | undefined {
  if (headers.etag) return JSON.stringify({ "if-none-match": headers.etag });
  const { "last-modified": modified, date } = headers;
  if (!modified || !date) return undefined;
  // The header counts whole seconds, so it would hide a second change within the same one.
  const isSafe = Date.parse(date) - Date.parse(modified) > 1000;
  return isSafe ? JSON.stringify({ "if-modified-since": modified }) : undefined;
}

function readReply(reply: HttpReply, target: Target): Downloaded {
  const { status, bytes } = reply;
  if (status === NOT_MODIFIED && target.version) return { files: [], version: target.version };
  if (status === NOT_FOUND && target.mayBeEmpty) return { files: [], version: undefined };
  if (status !== OK) throw new Error(`the server answered ${status} ${STATUS_CODES[status] ?? ""}`.trim());
  return { files: filesIn({ name: target.name, bytes }, target), version: versionOf(reply) };
}

/** The request itself is refused, so asking again at once would not help. */
const isRefusal = (status: number) => status >= 400 && status < 500 && !TRANSIENT_STATUSES.includes(status);

export async function download(context: IngestContext, settings: FeedSettings, target: Target): Promise<Downloaded> {
  const { http, signal, clock, log } = context;
  const { timeoutSeconds, retries } = settings;
  const headers = { ...settings.headers, ...JSON.parse(target.version ?? "{}") };
  for (let tries = 1; ; tries++) {
    let reply: HttpReply | undefined;
    try {
      reply = await http.send({ url: target.url, headers, timeoutSeconds, mostBytes: LIMITS.fileBytes, signal });
      return readReply(reply, target);
    } catch (error) {
      signal.throwIfAborted();
      const fault = `${target.name}: ${messageOf(error)}.`;
      const retryAfter = reply && retryAfterSeconds(reply, clock.now());
      const askedSeconds = Math.min(retryAfter ?? 0, LONGEST_RETRY_AFTER_SECONDS);
      const isRefused = reply !== undefined && isRefusal(reply.status);
      if (isRefused || tries > retries || askedSeconds > PAUSE_SECONDS.longest) {
        const message = error instanceof UnansweredError ? `${fault} ${ADVICE_WHEN_UNANSWERED}` : fault;
        throw new DownloadError(message, { waitSeconds: askedSeconds, hasReply: reply !== undefined });
      }
      const seconds = Math.max(askedSeconds, backoff(tries, PAUSE_SECONDS));
      log.warn({ seconds }, `${fault} Trying again`);
      await context.pause(seconds, signal);
    }
  }
}
