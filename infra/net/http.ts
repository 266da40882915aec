import { unescape as percentDecoded } from "node:querystring";
import { type Dispatcher, request as undiciRequest } from "undici";
import { type Http, type HttpReply, type HttpRequest, UnansweredError } from "../../shared/pipeline/ports/http.ts";
import { mapValues } from "../../shared/util/collections.ts";
import { messageOf } from "../../shared/util/errors.ts";
import { readBounded } from "../system/streams.ts";
import { VERSION } from "../system/version.ts";
import { dispatcherFor, type Environment } from "./proxy.ts";

/** Some servers leave a client unanswered whose name is one bare word. */
const USER_AGENT = `tenorline/${VERSION} node/${process.versions.node}`;

const MOST_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
/** Limits the whole exchange, since a server that sends a byte now and then would never time out. */
const TIMEOUTS_PER_EXCHANGE = 10;

const CUT_OFF = "the connection was cut off before the reply was complete";
const CAUSES: Record<string, string> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: CUT_OFF,
  ENOTFOUND: "the host name is not known. Check the address, or set HTTPS_PROXY if this network needs a proxy",
  EAI_AGAIN: "the host name could not be looked up. Check the network, or set HTTPS_PROXY if it needs a proxy",
  UND_ERR_SOCKET: CUT_OFF,
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: CUT_OFF,
};

/** Honours HTTP_PROXY, HTTPS_PROXY, ALL_PROXY and NO_PROXY, in either case. */
export function openHttp(environment: Environment = process.env): Http {
  const dispatcher = dispatcherFor(environment);
  return {
    send: (request) => send(dispatcher, request),
    close: () => dispatcher.destroy(),
  };
}

async function send(dispatcher: Dispatcher, request: HttpRequest): Promise<HttpReply> {
  const seconds = TIMEOUTS_PER_EXCHANGE * request.timeoutSeconds;
  const overdue = AbortSignal.timeout(Math.ceil(1000 * seconds));
  try {
    const signal = request.signal ? AbortSignal.any([overdue, request.signal]) : overdue;
    return await followRedirects(dispatcher, request, signal);
  } catch (error) {
    const reason = overdue.aborted ? `timed out: no whole reply within ${seconds} s` : explain(error, request);
    const isUnanswered = (error as NodeJS.ErrnoException).code === "UND_ERR_HEADERS_TIMEOUT";
    if (isUnanswered) throw new UnansweredError(reason, { cause: error });
    throw new Error(reason, { cause: error });
  }
}

async function followRedirects(dispatcher: Dispatcher, request: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
  const { method = "GET", body = null, timeoutSeconds, mostBytes } = request;
  const silenceMs = Math.ceil(1000 * timeoutSeconds);
  const tooLarge = () => new Error(`the reply is over the limit of ${mostBytes} bytes`);

  let url = new URL(request.url);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const reply = await undiciRequest(url.origin + url.pathname + url.search, {
      dispatcher,
      method,
      body,
      signal,
      headers: headersFor(url, request),
      headersTimeout: silenceMs,
      bodyTimeout: silenceMs,
    });
    const bytes = await readBounded(reply.body, mostBytes, tooLarge);
    const headers = mapValues(reply.headers, String);

    const isRedirect = method === "GET" && REDIRECT_STATUSES.includes(reply.statusCode);
    if (!isRedirect || !headers.location) return { status: reply.statusCode, headers, bytes };
    url = new URL(headers.location, url);
  }
  throw new Error(`the server redirected more than ${MOST_REDIRECTS} times`);
}

function headersFor(url: URL, request: HttpRequest): Record<string, string> {
  const given = new Map(Object.entries(request.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]));
  const headers: Record<string, string> = { "user-agent": given.get("user-agent") ?? USER_AGENT, accept: "*/*" };

  // Keys and passwords are for the host that they were given for, not for one that it redirects to.
  const { origin, username, password } = new URL(request.url);
  if (url.origin !== origin) return headers;

  if (username || password) {
    const credentials = Buffer.from(percentDecoded(`${username}:${password}`));
    headers.authorization = `Basic ${credentials.toString("base64")}`;
  }
  return { ...headers, ...Object.fromEntries(given) };
}

function explain(error: unknown, { timeoutSeconds }: HttpRequest): string {
  const code = String((error as NodeJS.ErrnoException).code);
  if (/^UND_ERR_\w+_TIMEOUT$/.test(code)) return `timed out: the server was silent for too long (${timeoutSeconds} s)`;
  return CAUSES[code] ?? (messageOf(error) || code);
}
