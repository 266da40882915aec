import { readSource } from "../../../infra/system/files.ts";
import { decodeText } from "../../../shared/loaders/formats/decoding.ts";
import { decode } from "../../../shared/messages/decode.ts";
import { parameterSetSchema } from "../../../shared/messages/settings.ts";
import type { ZeroCurve } from "../../../shared/rates/curves/curve.ts";
import { periodsPerYear } from "../../../shared/rates/dates/frequency.ts";
import { checkParameters } from "../../../shared/rates/models/check-parameters.ts";
import type { ParameterSet } from "../../../shared/rates/models/types.ts";
import { InputError, messageOf } from "../../../shared/util/errors.ts";

/** A model of returns that does not state its period takes that of `days`. */
export async function readParameters(path: string, days: readonly ZeroCurve[] = []): Promise<ParameterSet> {
  const { bytes } = await readSource(path);
  try {
    const { model, tenors, params } = decode(parameterSetSchema, decodeText(bytes));
    return checkParameters({ model, tenors, params: { periodsPerYear: periodsPerYear(days), ...params } });
  } catch (error) {
    const reason = messageOf(error).replace("The message", "The file");
    throw new InputError(`${path}: ${reason} \`tenorline fit --json\` writes such a file.`);
  }
}
