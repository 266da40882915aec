import { html, type Markup } from "./page.ts";

export interface Chart {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly x: readonly number[];
  readonly lines: readonly { readonly name: string; readonly y: readonly (number | null)[] }[];
}

const COLOURS = ["#888888", "#e69f00", "#009e73", "#2b83d6", "#d55e00", "#cc79a7", "#56b4e9", "#a39400"];
const WIDTH = 900;
const HEIGHT = 320;
const LEFT = 64;
const BOTTOM = 42;
const EDGE = 12;
const MOST_POINTS = 900;

/** Round ticks over some values, and the map from a value to its place between `from` and `to`. */
function axis(values: readonly number[], from: number, to: number) {
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const span = most - least || 1;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * [1, 2, 5, 10].find((multiple) => span / (power * multiple) <= 7)!;
  const ticks = Array.from({ length: 9 }, (_, k) =>
    Number(((Math.ceil(least / step) + k) * step).toPrecision(10)),
  ).filter((tick) => tick <= most);
  return { ticks, place: (value: number) => (from + ((value - least) / span) * (to - from)).toFixed(1) };
}

export function lineChart({ title, xLabel, yLabel, x, lines }: Chart): Markup {
  const values = lines.flatMap(({ y }) => y.filter((value): value is number => Number.isFinite(value)));
  if (values.length === 0) return html``;
  const across = axis(x, LEFT, WIDTH - EDGE);
  const up = axis(values, HEIGHT - BOTTOM, EDGE);
  const stride = Math.ceil(x.length / MOST_POINTS);
  const points = (y: Chart["lines"][number]["y"]) =>
    y
      .flatMap((value, i) =>
        Number.isFinite(value) && i % stride === 0 ? `${across.place(x[i]!)},${up.place(value!)}` : [],
      )
      .join(" ");
  const colour = (k: number) => COLOURS[k % COLOURS.length]!;
  return html`<h2>${title}</h2>
<div class="key">${lines.map(({ name }, k) => html`<span><b style="color:${colour(k)}">━</b> ${name}</span> `)}</div>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
${up.ticks.map((tick) => html`<path d="M${LEFT} ${up.place(tick)}H${WIDTH - EDGE}" stroke="#8884"/><text x="${LEFT - 6}" y="${up.place(tick)}" dy="4" text-anchor="end">${tick}</text>`)}
${across.ticks.map((tick) => html`<text x="${across.place(tick)}" y="${HEIGHT - BOTTOM + 18}" text-anchor="middle">${tick}</text>`)}
<text x="${WIDTH / 2}" y="${HEIGHT - 4}" text-anchor="middle">${xLabel}</text>
<text transform="translate(14 ${HEIGHT / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>
${lines.map(({ y }, k) => html`<polyline points="${points(y)}" fill="none" stroke="${colour(k)}" stroke-width="1.5"/>`)}
</svg>`;
}
