import { unescape as percentDecoded } from "node:querystring";
import { Agent, type Dispatcher, EnvHttpProxyAgent, request as undiciRequest } from "undici";
import type { Http, HttpReply, HttpRequest } from "../../shared/pipeline/ports/http.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";

const MOST_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
/** A server that sends a byte now and then is never silent, and must not hold a request for ever. */
const TIMEOUTS_PER_EXCHANGE = 10;

type Environment = Readonly<Record<string, string | undefined>>;

function proxyIn(environment: Environment, variable: string): string {
  const name = [variable, variable.toUpperCase(), "all_proxy", "ALL_PROXY"].find((known) => environment[known]);
  if (name === undefined) return "";
  const address = environment[name]!;
  const url = address.includes("://") ? address : `http://${address}`;
  if (/^https?:/i.test(url) && URL.canParse(url)) return url;
  throw new InputError(`${name} is not an HTTP proxy. Set it like http://proxy.example.com:3128, or unset it.`);
}

function dispatcherFor(environment: Environment): Dispatcher {
  const httpProxy = proxyIn(environment, "http_proxy");
  const httpsProxy = proxyIn(environment, "https_proxy");
  if (!httpProxy && !httpsProxy) return new Agent();
  const noProxy = environment.no_proxy ?? environment.NO_PROXY ?? "";
  // Many proxies tunnel to port 443 only, so plain HTTP is forwarded instead.
  const options = { httpProxy, httpsProxy, noProxy, proxyTunnel: false };
  return new EnvHttpProxyAgent(options);
}

function headersFor(url: URL, { url: asked, headers = {} }: HttpRequest): Record<string, string> {
  const sent: Record<string, string> = { "user-agent": "tenorline", accept: "*/*" };
  // Keys and passwords are for the host that they were given for, not for one that it redirects to.
  const { origin, username, password } = new URL(asked);
  if (url.origin !== origin) return sent;
  if (username || password) {
    sent.authorization = `Basic ${Buffer.from(percentDecoded(`${username}:${password}`)).toString("base64")}`;
  }
  for (const [name, value] of Object.entries(headers)) sent[name.toLowerCase()] = value;
  return sent;
}

async function drain(body: AsyncIterable<Buffer>, mostBytes: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > mostBytes) throw new Error(`the reply is over the limit of ${mostBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

const CUT_OFF = "the connection was cut off before the reply was complete";
const CAUSES: Record<string, string> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: CUT_OFF,
  ENOTFOUND: "the host name is not known. Check the address, or set HTTPS_PROXY if this network needs a proxy",
  EAI_AGAIN: "the host name could not be looked up. Check the network, or set HTTPS_PROXY if it needs a proxy",
  UND_ERR_SOCKET: CUT_OFF,
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: CUT_OFF,
};

function explain(error: unknown, { timeoutSeconds }: HttpRequest): string {
  const code = String((error as NodeJS.ErrnoException).code);
  if (/^UND_ERR_\w+_TIMEOUT$/.test(code)) return `timed out: the server was silent for too long (${timeoutSeconds} s)`;
  return CAUSES[code] ?? (messageOf(error) || code);
}

async function exchange(dispatcher: Dispatcher, request: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
  const { method = "GET", body = null, timeoutSeconds, mostBytes } = request;
  const silence = Math.ceil(1000 * timeoutSeconds);
  let url = new URL(request.url);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const reply = await undiciRequest(url.origin + url.pathname + url.search, {
      dispatcher,
      method,
      body,
      signal,
      headers: headersFor(url, request),
      headersTimeout: silence,
      bodyTimeout: silence,
    });
    const bytes = await drain(reply.body, mostBytes);
    const headers = Object.fromEntries(Object.entries(reply.headers).map(([name, value]) => [name, String(value)]));
    const isRedirect = method === "GET" && REDIRECTS.includes(reply.statusCode);
    if (!isRedirect || !headers.location) return { status: reply.statusCode, headers, bytes };
    url = new URL(headers.location, url);
  }
  throw new Error(`the server redirected more than ${MOST_REDIRECTS} times`);
}

/** Honours HTTP_PROXY, HTTPS_PROXY, ALL_PROXY and NO_PROXY, in either case. */
export function openHttp(environment: Environment = process.env): Http {
  const dispatcher = dispatcherFor(environment);
  return {
    async send(request) {
      const seconds = TIMEOUTS_PER_EXCHANGE * request.timeoutSeconds;
      const overdue = AbortSignal.timeout(Math.ceil(1000 * seconds));
      try {
        return await exchange(
          dispatcher,
          request,
          request.signal ? AbortSignal.any([overdue, request.signal]) : overdue,
        );
      } catch (error) {
        const reason = overdue.aborted ? `timed out: no whole reply within ${seconds} s` : explain(error, request);
        throw new Error(reason, { cause: error });
      }
    },
    close: () => dispatcher.destroy(),
  };
}
