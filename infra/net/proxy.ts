import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { InputError } from "../../shared/util/errors.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

/** Connects through the proxies that the environment names, or directly if it names none. */
export function dispatcherFor(environment: Environment): Dispatcher {
  const httpProxy = proxyUrl(environment, "http_proxy");
  const httpsProxy = proxyUrl(environment, "https_proxy");
  if (!httpProxy && !httpsProxy) return new Agent();

  // An empty string means "none" to undici. It would look up an absent option in the process's own environment.
  const options = {
    httpProxy: httpProxy ?? "",
    httpsProxy: httpsProxy ?? "",
    noProxy: environment.no_proxy ?? environment.NO_PROXY ?? "",
    // Many proxies tunnel to port 443 only, so plain HTTP is forwarded instead.
    proxyTunnel: false,
  };
  return new EnvHttpProxyAgent(options);
}

function proxyUrl(environment: Environment, variable: string): string | undefined {
  for (const name of [variable, variable.toUpperCase(), "all_proxy", "ALL_PROXY"]) {
    const address = environment[name];
    if (!address) continue;

    const url = address.includes("://") ? address : `http://${address}`;
    if (/^https?:/i.test(url) && URL.canParse(url)) return url;
    throw new InputError(`${name} is not an HTTP proxy. Set it like http://proxy.example.com:3128, or unset it.`);
  }
  return undefined;
}
