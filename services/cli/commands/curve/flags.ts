import type { Compounding } from "../../../../shared/rates/curves/convention.ts";
import type { Maturity } from "../../../../shared/rates/curves/maturity.ts";
import type { CurveQuestion } from "../../../../shared/rates/reading/curve-question.ts";
import type { ModelFlags } from "../../options/fit-flags.ts";
import type { PipelineFlags } from "../../options/flags.ts";

/** `compounding`, `frequency` and `interpolation` are the flags that say how to read a file. */
export interface CurveCommandFlags extends ModelFlags, PipelineFlags, Omit<CurveQuestion, keyof ModelFlags> {
  readonly at?: Maturity[];
  readonly outputCompounding?: Compounding;
  readonly outputFrequency?: number;
  readonly curve?: string;
}
