// A field for one of a book's files. It shows what each column was taken for, and lets the user correct that.
import { type Query, type Reply, sendFile } from "../../client.ts";
import { subExhibit } from "../../elements/card.ts";
import { labelled, menu, type Option } from "../../elements/controls.ts";
import { box, type Child, fill, h, notice } from "../../elements/dom.ts";
import { table, textColumn } from "../../elements/table.ts";
import { roleText } from "../../words/reading.ts";

type Inspected = Pick<Reply<"holdingsInspectionSchema">, "refusal" | "sheets" | "sheet" | "columns" | "roles">;
type FileColumn = Inspected["columns"][number];

/** A menu for one parameter of the route. Its first option leaves the parameter out. */
export interface ReadingChoice {
  readonly label: string;
  readonly parameter: string;
  readonly options: readonly Option[];
}

interface FileKind<Inspection> {
  readonly label: string;
  /** The route that inspects such a file. */
  readonly path: string;
  readonly choices?: readonly ReadingChoice[];
  /** Shows what was read from a file that is not refused. */
  present(inspection: Inspection): Child;
}

const DATE_ORDER: ReadingChoice = {
  label: "Dates",
  parameter: "dateFormat",
  options: [
    ["", "as the file shows"],
    ["DD/MM/YYYY", "day first"],
    ["MM/DD/YYYY", "month first"],
  ],
};

export class FileField<Inspection extends Inspected> {
  readonly element: HTMLElement;
  file: File | undefined;
  /** Undefined while the file is being read, and if the API could not read it. */
  inspection: Inspection | undefined;
  readonly #kind: FileKind<Inspection>;
  readonly #input: HTMLInputElement;
  readonly #result = h("div");
  #parameters: Record<string, string> = {};
  /** By the column's key. */
  #corrections = new Map<string, string>();
  /** Counts the inspections, so that the reply to an overtaken one is ignored. */
  #asked = 0;

  constructor(kind: FileKind<Inspection>) {
    this.#kind = kind;
    this.#input = h("input", { type: "file", id: kind.label, ariaLabel: kind.label });
    this.#input.onchange = () => this.#choose(this.#input.files?.[0]);
    this.element = h("div", {}, this.#input, this.#result);
  }

  /** How the file is to be read. */
  get query(): Query {
    const columns = Array.from(this.#corrections, ([key, role]) => `${key}=${role}`).join(",");
    return { ...this.#parameters, columns, name: this.file?.name };
  }

  clear(): void {
    this.#input.value = "";
    this.#choose(undefined);
  }

  #choose(file: File | undefined): void {
    this.file = file;
    this.#parameters = {};
    this.#corrections = new Map();
    fill(this.#result, file && notice(`Reading ${file.name}…`));
    void this.#inspect();
  }

  async #inspect(): Promise<void> {
    this.#asked += 1;
    const asked = this.#asked;
    this.inspection = undefined;
    if (!this.file) return;

    this.element.ariaBusy = "true";
    const outcome = await sendFile<Inspection>(this.#kind.path, this.file, this.query).catch((error: Error) => error);
    if (asked !== this.#asked) return;
    const focusedId = document.activeElement?.id;
    this.inspection = outcome instanceof Error ? undefined : outcome;
    fill(this.#result, outcome instanceof Error ? notice(outcome.message) : this.#resultOf(outcome));
    if (focusedId) document.getElementById(focusedId)?.focus({ preventScroll: true });
    this.element.ariaBusy = "false";
  }

  #resultOf(inspection: Inspection): Child {
    const { refusal, sheets, sheet, columns } = inspection;
    const sheetChoice = { label: "Sheet", parameter: "sheet", options: sheets };
    const choices = [...(this.#kind.choices ?? []), DATE_ORDER];
    return [
      refusal && notice(refusal),
      columns.length > 0 && subExhibit("What each column holds", this.#columnsTable(inspection)),
      box(
        "bar",
        sheets.length > 1 && this.#menuOf(sheetChoice, sheet ?? ""),
        choices.map((choice) => this.#menuOf(choice, this.#parameters[choice.parameter] ?? "")),
      ),
      !refusal && this.#kind.present(inspection),
    ];
  }

  #menuOf({ label, parameter, options }: ReadingChoice, chosen: string) {
    const element = menu(`${label} of ${this.#kind.label.toLowerCase()}`, options, chosen, (value) => {
      this.#parameters[parameter] = value;
      if (parameter === "sheet") this.#corrections.clear();
      void this.#inspect();
    });
    return labelled(label, element);
  }

  #columnsTable({ columns, roles }: Inspection) {
    const roleOf = ({ key, role }: FileColumn) => this.#corrections.get(key) ?? role ?? "ignore";
    const nameOf = ({ heading, number }: FileColumn) => heading || `Column ${number}`;
    const options = roles.map((role): Option => [role, role === "ignore" ? "(not used)" : roleText(role)]);

    const roleMenu = (column: FileColumn) => {
      const element = menu(`${nameOf(column)} holds`, options, roleOf(column), (role) => {
        this.#corrections.set(column.key, role);
        void this.#inspect();
      });
      element.id = `${this.#kind.label} ${column.key}`;
      return element;
    };
    return table(columns, [
      textColumn("Column", nameOf),
      textColumn("Taken as", roleOf, roleMenu),
      textColumn("First cells", ({ samples }) => samples.join(" | ")),
    ]);
  }
}
