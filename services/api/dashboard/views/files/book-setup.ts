// Making a book from its files and a mandate, or changing one.
import type { BookDefinition } from "../../../../../shared/messages/book-messages.ts";
import { InputError, messageOf } from "../../../../../shared/util/errors.ts";
import { counted } from "../../../../../shared/util/format.ts";
import { bookPath, get, mayWrite, type Reply, readBooks, send } from "../../client.ts";
import { card } from "../../elements/card.ts";
import { button, input, labelled, toast } from "../../elements/controls.ts";
import { box, fill, h, notice, quiet } from "../../elements/dom.ts";
import { type CurveContext, linkTo, type ViewContent } from "../../view.ts";
import { cashFlowsField, holdingsField } from "./book-files.ts";
import type { FileField } from "./file-field.ts";
import { type FormPart, withSettingNames } from "./mandate-fields.ts";
import { checkbox, mandateForm } from "./mandate-form.ts";

const NEW_BOOK: BookDefinition = { costYieldBp: 0.25 };
const LONGEST_NAME = 100;
const LOOK_MS = 250;
const MOST_LOOKS = 240;
const DEMO_WARNING =
  "This is a simulated curve of the demo. The next start removes it, and every book on it. Upload your own rates to keep a book.";

/** Undefined if no file is chosen. A file that is not understood must not be passed over. */
function usable<Inspection extends Reply<"holdingsInspectionSchema" | "cashFlowsInspectionSchema">>(
  field: FileField<Inspection>,
) {
  const { file, inspection } = field;
  if (!file) return undefined;
  if (inspection && !inspection.refusal) return inspection;
  throw new InputError(`${file.name} is not understood yet. Correct its columns above, or choose another file.`);
}

function holdingsPart({ holdings, holdingsDate }: BookDefinition): FormPart {
  const field = holdingsField();
  const date = input("Held on", holdingsDate ?? "", { type: "date" });
  const saved = Array.isArray(holdings) ? { name: undefined, positions: holdings } : holdings;
  const kept =
    saved &&
    checkbox(
      `Keep ${saved.name ?? "the holdings"}, ${counted(saved.positions.length, "row")}, unless a new file is chosen`,
      true,
    );
  return {
    element: [
      quiet(
        "The custodian's file, as CSV or Excel: bonds, swaps, futures and cash. For bonds, columns of id, coupon, maturity and face are enough.",
      ),
      kept && h("p", {}, kept.element),
      kept &&
        notice(
          "A new file is taken as complete. It must list the cash too, or the cash from coupons and sales is dropped.",
        ),
      field.element,
      box(
        "bar",
        labelled("Held on", date),
        quiet("Only if the file does not say. Otherwise the latest close is taken."),
      ),
    ],
    applyTo(definition) {
      const read = usable(field)?.holdings;
      // The date of the old holdings is not that of the new ones.
      const isStale = read && date.value === date.defaultValue;
      const statedDate = (!isStale && date.value) || undefined;
      return {
        ...definition,
        holdings: read ?? (kept?.field.checked ? holdings : undefined),
        holdingsDate: statedDate,
      };
    },
  };
}

function liabilitiesPart({ liabilities = [] }: BookDefinition): FormPart {
  const field = cashFlowsField();
  const saved = liabilities.map((liability, i) => {
    const name = typeof liability === "string" ? liability : (liability.name ?? liability.id ?? `liability ${i + 1}`);
    return { liability, ...checkbox(`Keep ${name}`, true) };
  });
  // A new file mostly replaces the old one, and keeping both would count the payments twice.
  field.element.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement)) return;
    for (const kept of saved) kept.field.checked = !field.file;
  });
  return {
    element: [
      quiet(
        "The actuary's file, with a column of dates or years and one of amounts. Leave it out to watch the holdings alone.",
      ),
      saved.map(({ element }) => h("p", {}, element)),
      field.element,
    ],
    applyTo(definition) {
      const kept = saved.filter((entry) => entry.field.checked).map(({ liability }) => liability);
      const read = usable(field)?.liability;
      const all = read ? [...kept, read] : kept;
      return { ...definition, liabilities: all.length > 0 ? all : undefined };
    },
  };
}

/** Until then the book's page would show the list of the old settings as the one to trade. */
async function untilApplied(curve: string, book: string, revision: string | null): Promise<void> {
  for (let look = 0; look < MOST_LOOKS; look++) {
    const books = await readBooks(curve);
    if (books.some((listed) => listed.book === book && listed.revision === revision)) return;
    await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
  }
  throw new Error("The book was sent, and has not been taken in yet. Operations says whether the hedger is running.");
}

/** A new book's form is kept when another curve is chosen for it. */
let chosenCurve = "";

function bookForm(book: string | null, start: BookDefinition, onSaved: () => void): HTMLElement {
  const name = input("Name of the book", book ?? "", { maxLength: LONGEST_NAME, size: 30 });
  const holdings = holdingsPart(start);
  const liabilities = liabilitiesPart(start);
  const mandate = mandateForm(start);
  const refusal = h("div", { role: "alert" });

  async function checkedName(curve: string): Promise<string> {
    if (book !== null) return book;
    const typed = name.value.trim();
    if (typed === "") throw new InputError("Give the book a name, at the top.");
    const books = await readBooks(curve);
    if (books.some((listed) => listed.book === typed))
      throw new InputError(`There is a book “${typed}” already. Choose another name, or edit that one.`);
    return typed;
  }

  async function save() {
    if (saveButton.ariaDisabled === "true") return;
    saveButton.ariaDisabled = "true";
    fill(refusal, notice("Trying the book on the latest curve…"));
    try {
      const curve = chosenCurve;
      const id = await checkedName(curve);
      const definition = mandate.applyTo(liabilities.applyTo(holdings.applyTo(start)));
      const { notes, revision } = await send<Reply<"bookReceiptSchema">>(
        bookPath({ curve, book: id }),
        definition,
        "PUT",
      );
      await untilApplied(curve, id, revision);
      toast(["The book is saved.", ...notes].join(" "));
      onSaved();
      location.hash = linkTo("book", curve, { book: id });
    } catch (error) {
      fill(refusal, notice(withSettingNames(messageOf(error))));
    }
    saveButton.ariaDisabled = "false";
  }
  const saveButton = button("Save the book", save);
  saveButton.className = "primary";

  return box(
    "stack",
    book === null && box("card", labelled("Name of the book", name)),
    box("cards", card("1. What it holds", holdings.element), card("2. What it must pay", liabilities.element)),
    card("3. The mandate", mandate.element),
    h("div", {}, refusal, saveButton),
  );
}

/** The form is made once for a book's revision, so that it keeps its files and fields while the page is drawn again. */
let current: { readonly key: string; readonly form: HTMLElement } | undefined;

export async function bookSetupView({ summary: { curve, simulated }, settings }: CurveContext): Promise<ViewContent> {
  if (!mayWrite()) return { body: notice("This token may only read.") };
  const book = settings.get("book");
  const saved =
    book === null ? undefined : await get<Reply<"savedBookSchema">>(bookPath({ curve, book }, "definition"));

  const key = JSON.stringify([book, saved?.revision]);
  chosenCurve = curve;
  if (current?.key !== key) {
    const start = (saved?.definition as BookDefinition | undefined) ?? NEW_BOOK;
    const forget = () => {
      current = undefined;
    };
    current = { key, form: bookForm(book, start, forget) };
  }
  return {
    heading: book === null ? "Set up a book" : `Edit the book ${book}`,
    subheading: [
      `It is valued on the curve ${curve}, and must be in that curve's currency. `,
      simulated && h("b", { className: "bad" }, DEMO_WARNING),
    ],
    persistent: current.form,
    body: null,
  };
}
