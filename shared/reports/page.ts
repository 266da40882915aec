// One self-contained HTML page, with no script. Whatever is not markup made here is escaped.
import { wholeAmount } from "../util/format.ts";
export class Markup {
  readonly html: string;

  constructor(html: string) {
    this.html = html;
  }
}

type Part = Markup | string | number | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.html;
  if (typeof part === "object") return part.map(render).join("");
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag. Text and numbers are escaped, and lists are joined with nothing between. */
export function html(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(String.raw({ raw: literals }, ...parts.map(render)));
}

/** A table as both the terminal and the page show it. */
export interface Section {
  readonly title: string;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

/** A number for a table's cell, or a dash where there is none. What rounds to zero has no minus sign. */
export function fixed(value: number | null | undefined, digits: number): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "-";
  return value.toFixed(digits).replace(/^-(?=[0.]*$)/, "");
}

/** In whole units, with thousands marks. */
export function money(value: number | null | undefined): string {
  return value === null || value === undefined ? "-" : wholeAmount(value);
}

/** A share, such as 0.25, as `25%`. */
export const percentage = (share: number, digits: number): string => `${fixed(100 * share, digits)}%`;

export function tableSection({ title, headings, rows }: Section): Markup {
  const headingCells = headings.map((heading) => html`<th>${heading}</th>`);
  const bodyRows = rows.map((row) => {
    const cells = row.map((cell) => html`<td>${cell}</td>`);
    return html`<tr>${cells}</tr>\n`;
  });
  return html`<h2>${title}</h2>
<div class="wide"><table><tr>${headingCells}</tr>
${bodyRows}</table></div>`;
}

const STYLE = new Markup(`
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
body { max-width:72rem; margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.05rem; margin: 2rem 0 .4rem }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: .25rem .6rem; text-align: right; border-bottom: 1px solid #8884 }
th:first-child, td:first-child { text-align: left }
svg { width: 100%; font-size: 12px } text { fill: currentColor }
.key span { margin-right: 1rem; white-space: nowrap }`);

export const page = (title: string, body: Part): string =>
  html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${STYLE}</style>
<h1>${title}</h1>
${body}
</html>
`.html;

/** As `1 trade` or `1,200 trades`. */
export const counted = (count: number, noun: string): string => `${money(count)} ${noun}${count === 1 ? "" : "s"}`;
