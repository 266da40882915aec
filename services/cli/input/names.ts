import { InputError } from "../../../shared/util/errors.ts";
import { suggestion } from "../../../shared/util/suggest.ts";
/** The typed name, if it is a known one. `kind` says what it should name, as "service". */
export function knownName<Name extends string>(kind: string, typed: string, known: readonly Name[]): Name {
  const name = known.find((candidate) => candidate === typed);
  if (name !== undefined) return name;
  throw new InputError(`There is no ${kind} "${typed}".${suggestion(typed, known)} Choose from ${known.join(", ")}.`);
}
