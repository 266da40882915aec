// Charts, drawn by uPlot. A chart needs its width, so it is drawn only once its element is on the page.
import uPlot from "uplot";
import type { CsvCell } from "../../../../shared/util/csv.ts";
import type { Exhibit } from "../elements/card.ts";
import { box } from "../elements/dom.ts";
import type { Chart } from "./definition.ts";
import { dataOf, optionsOf } from "./options.ts";

const X_HEADINGS = { date: "Date", tenor: "Years", count: "Days ahead", name: "Tenor" };
const KEY_STEPS: Readonly<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  Home: -Infinity,
  End: Infinity,
};

interface Mount {
  readonly definition: Chart;
  /** Absent until the chart is first drawn. */
  plot?: uPlot;
}

const mounts = new WeakMap<Element, Mount>();
/** The charts that have been drawn. uPlot listens to the window until it is told to stop. */
const drawn = new Map<Element, uPlot>();

function drawToWidth(element: HTMLElement, mount: Mount): void {
  const { definition, plot } = mount;
  const width = element.clientWidth;
  if (width === 0 || plot?.width === width) return;
  if (plot) plot.setSize({ width, height: plot.height });
  else mount.plot = new uPlot({ ...optionsOf(definition), width }, dataOf(definition), element);
}

/** Draws the charts that are on the page, and frees those that have left it. */
export function drawCharts(): void {
  for (const element of document.querySelectorAll<HTMLElement>(".chart")) {
    const mount = mounts.get(element);
    if (mount) drawToWidth(element, mount);
    if (mount?.plot) drawn.set(element, mount.plot);
  }
  for (const [element, plot] of drawn) {
    if (element.isConnected) continue;
    drawn.delete(element);
    plot.destroy();
  }
}

window.addEventListener("resize", drawCharts);

/** The arrow keys move the cursor, and the legend gives the values there. */
function moveCursor(event: KeyboardEvent, { plot }: Mount): void {
  const step = KEY_STEPS[event.key];
  if (!plot || step === undefined) return;
  event.preventDefault();
  const positions = plot.data[0];
  const last = positions.length - 1;
  const index = Math.min(last, Math.max(0, (plot.cursor.idx ?? last) + step));
  plot.setCursor({ left: plot.valToPos(positions[index] ?? 0, "x"), top: 0 });
}

function rowsOf({ x, unit, lines, bands = [] }: Chart): CsvCell[][] {
  const edges = bands.flatMap(({ label, lower, upper }) => [
    { label: `${label}, lower`, values: lower },
    { label: `${label}, upper`, values: upper },
  ]);
  const columns = [...lines.filter(({ isMark }) => !isMark), ...edges];
  const header = [X_HEADINGS[x.kind], ...columns.map(({ label }) => `${label} (${unit})`)];
  return [header, ...x.values.map((position, i) => [position, ...columns.map(({ values }) => values[i])])];
}

/** Its element stays empty until `drawCharts` finds it on the page. */
export function chart(definition: Chart): Exhibit {
  const labels = definition.lines.filter(({ isMark }) => !isMark).map(({ label }) => label);
  const mount: Mount = { definition };
  const element = box("exhibit chart");
  element.role = "figure";
  element.ariaLabel = `Chart of ${labels.join(", ")}, in ${definition.unit}`;
  element.id = element.ariaLabel;
  element.tabIndex = 0;
  element.onkeydown = (event) => moveCursor(event, mount);
  mounts.set(element, mount);
  return { element, rows: () => rowsOf(definition) };
}
