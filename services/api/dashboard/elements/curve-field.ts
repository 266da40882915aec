// Choosing a curve: from a menu where there are few, and by typing where there are many.
import { type Directory, readDirectory } from "../client.ts";
import { input, menu } from "./controls.ts";
import { type Child, fill, h } from "./dom.ts";

const MOST_SUGGESTIONS = 20;

/** A text field, which suggests the curves that have the typed text in their ids or in their books'. */
export function suggestingField(name: string, value: string, properties: Partial<HTMLInputElement> = {}) {
  const field = input(name, value, { autocomplete: "off", spellcheck: false, ...properties });
  const suggestions = h("datalist", { id: `suggestions for ${name}`.replaceAll(" ", "-") });
  field.setAttribute("list", suggestions.id);

  async function suggest(): Promise<void> {
    const search = field.value;
    const { items } = await readDirectory({ search, limit: MOST_SUGGESTIONS });
    // A later key has asked again.
    if (search !== field.value) return;
    const options = items.map(({ curve, books }) => h("option", { value: curve, label: books.join(", ") }));
    fill(suggestions, options);
  }
  // Without suggestions, an id can still be typed.
  field.addEventListener("input", () => suggest().catch(() => {}));
  return { field, element: [field, suggestions] };
}

interface CurveField {
  readonly field: { readonly value: string };
  readonly element: Child;
}

export function curveField(
  name: string,
  curves: Directory,
  chosen: string,
  onChange?: (curve: string) => void,
): CurveField {
  if (curves.next === null) {
    const ids = curves.items.map(({ curve }) => curve);
    const element = menu(name, ids, chosen, onChange);
    return { field: element, element };
  }

  const { field, element } = suggestingField(name, chosen, { size: 16, placeholder: "Type to find" });
  field.onclick = () => {
    if (field.value === chosen) field.select();
  };
  // Only Enter or a suggestion chooses. A change is also reported when a half-typed field loses the focus.
  field.onkeydown = ({ key }) => {
    if (key === "Enter" && field.value) onChange?.(field.value);
  };
  field.oninput = (event) => {
    const isSuggestion = !(event instanceof InputEvent) || event.inputType === "insertReplacementText";
    if (isSuggestion) onChange?.(field.value);
  };
  return { field, element };
}
