import * as z from "zod";
import { defineRule } from "../rule.ts";

/**
 * The pipeline's own problems. It listens to nothing here, since its alerts must go out even when the store or the
 * alerter has failed: services/cli/runtime/health/ raises them.
 */
export const health = defineRule({ settings: z.strictObject({}) });
