/** In characters. Two such parts of four bytes a character stay within the 255 bytes of a file's name. */
const LONGEST_PART = 28;

/** Letters, digits and hyphens, with a letter or digit at each end. No system or shell reads more into those. */
function safePart(name: string): string {
  const words = name.replace(/[^\p{L}\p{M}\p{N}-]+/gu, "_").replace(/^[_-]+/, "");
  const shortened = [...words].slice(0, LONGEST_PART).join("");
  return shortened.replace(/[_-]+$/, "");
}

/** A Content-Disposition (RFC 6266) that names a file after `parts`, which may be any text. */
export function attachmentHeader(parts: readonly string[], extension: string): string {
  const stem = parts.map(safePart).filter(Boolean).join("-");
  const name = `${stem}.${extension}`;
  const asciiName = name.replace(/[^\w.-]/gu, "_");
  const header = `attachment; filename="${asciiName}"`;
  return asciiName === name ? header : `${header}; filename*=UTF-8''${encodeURIComponent(name)}`;
}
