// CIF, the language of Eclipse ESCET, as far as it is finite and untimed.

import type { SourceLocation } from "../../base/errors.js";
import type { Warning } from "../../base/warning.js";
import type { FileLimits } from "../../files/limits.js";
import type { Model } from "../../model/model.js";
import { readWithImports } from "./imports.js";
import { lower } from "./lowering.js";

export { readExpression, readFormula } from "./formula.js";

/** Reads a CIF file with its imports. `mention` is where the path was written, if in another file. */
export function readCif(
  path: string,
  limits: FileLimits,
  mention?: SourceLocation,
): { model: Model; warnings: Warning[]; files: Map<string, string> } {
  const { declarations, warnings, files } = readWithImports(path, limits, mention);
  const lowered = lower(declarations, path, limits);
  return { model: lowered.model, warnings: [...warnings, ...lowered.warnings], files };
}
