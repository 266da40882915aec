// The page's address ends in #/VIEW?SETTINGS, and says all that a view shows.
import type { SettingChanges } from "./view.ts";

export function currentAddress() {
  const [, path = "", query = ""] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return { path, settings: new URLSearchParams(query) };
}

function changedHash(changes: SettingChanges): string {
  const { path, settings } = currentAddress();
  for (const [name, value] of Object.entries(changes)) {
    settings.delete(name);
    for (const item of [value ?? []].flat()) settings.append(name, item);
  }
  return `#/${path}?${settings}`;
}

/** Changes the address without adding to the browser's history. */
export function replaceSettings(changes: SettingChanges): void {
  history.replaceState(null, "", changedHash(changes));
}

/** The whole address, with further settings. */
export const addressWith = (changes: SettingChanges): string => new URL(changedHash(changes), location.href).href;
