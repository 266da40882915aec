// Where files come in, and where a wrong one is taken back.
import { mayWrite } from "../../client.ts";
import { card } from "../../elements/card.ts";
import { box, h, link, notice } from "../../elements/dom.ts";
import { linkTo, type ViewContent, type ViewContext } from "../../view.ts";
import { loadsCard } from "../loads.ts";
import { curveUpload } from "./curve-file.ts";

/** A list of loads for each curve would bury the page. Operations has any curve's. */
const MOST_CURVES_LISTED = 4;

export async function filesView({ curves }: ViewContext): Promise<ViewContent> {
  if (!mayWrite()) return { body: notice("This token may only read.") };
  const listed = curves.count <= MOST_CURVES_LISTED ? curves.items : [];
  const loads = await Promise.all(listed.map(({ curve }) => loadsCard(curve)));
  const next =
    curves.count > 0
      ? [link(linkTo("book-setup"), "Set up a book"), " from them. Fills are recorded on the book's own page."]
      : "A book is valued on a curve, so upload the rates first.";
  const undo =
    listed.length < curves.count &&
    card("A wrong file", h("p", {}, "Undo it under ", link(linkTo("operations"), "Operations"), "."));
  return {
    persistent: curveUpload(),
    body: box("stack", card("Holdings and cash flows", h("p", {}, next)), loads, undo),
  };
}
