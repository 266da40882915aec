export interface HttpRequest {
  /** A user name and password in it are sent as basic authentication. */
  readonly url: string;
  readonly method?: "GET" | "POST";
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** How long the server may be silent. The whole exchange may take ten times as long. */
  readonly timeoutSeconds: number;
  /** A longer reply is refused. */
  readonly mostBytes: number;
  readonly signal?: AbortSignal | undefined;
}

export interface HttpReply {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly bytes: Uint8Array;
}

/** The server took the request, and sent nothing back in time. */
export class UnansweredError extends Error {}

export interface Http {
  /** One try, in which a GET follows redirects. Rejects when no whole reply comes, saying why without the URL. */
  send(request: HttpRequest): Promise<HttpReply>;
  close(): Promise<void>;
}

/** How long a reply's `Retry-After`, in seconds or as a date, asks the client to stay away. */
export function retryAfterSeconds({ headers }: Pick<HttpReply, "headers">, now: Date): number | undefined {
  const text = headers["retry-after"]?.trim() ?? "";
  const seconds = /^\d+$/.test(text) ? Number(text) : (Date.parse(text) - now.getTime()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}
