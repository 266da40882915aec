import { storeToken } from "../client.ts";
import { card } from "../elements/card.ts";
import { h, notice, quiet } from "../elements/dom.ts";
import type { ViewContent } from "../view.ts";

/** Printable ASCII, which is all that a header can carry, with any spaces around it. */
const TOKEN_PATTERN = "\\s*[!-~]+\\s*";

export function signInView({ wasRefused, onSignIn }: { wasRefused: boolean; onSignIn(): void }): ViewContent {
  const token = h("input", {
    type: "password",
    autocomplete: "current-password",
    required: true,
    pattern: TOKEN_PATTERN,
  });
  function onsubmit(event: Event) {
    event.preventDefault();
    storeToken(token.value.trim());
    onSignIn();
  }
  const submit = h("button", { className: "primary" }, "Sign in");

  return {
    heading: "Sign in",
    body: card(
      "This dashboard needs a token",
      wasRefused && notice("That token was not accepted."),
      h("form", { className: "bar", onsubmit }, h("label", {}, "Token", token), submit),
      quiet("A read token shows everything; a write token also allows changes."),
    ),
  };
}
