import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { ConnectionOptions } from "node:tls";
import type { TlsSettings } from "../../shared/pipeline/config/server-settings.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";

/** Nothing when TLS is off. Paths are relative to `folder`. */
export function tlsOptions(settings: TlsSettings, folder: string): ConnectionOptions | undefined {
  if (settings === false) return undefined;
  if (settings === true) return {};

  try {
    const files: Record<string, Buffer> = {};
    for (const [name, path] of Object.entries(settings)) {
      if (path) files[name] = readFileSync(resolve(folder, path));
    }
    return files;
  } catch (error) {
    throw new InputError(`A TLS file cannot be read (${messageOf(error)}). Check its path in the configuration.`);
  }
}
