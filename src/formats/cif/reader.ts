// CIF, the language of Eclipse ESCET, as far as it is finite and untimed. This file follows a model's imports.
import { readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { packagePath } from "../../base/installation.js";
import { joined, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import type { FileLimits } from "../../files/limits.js";
import { inFolder, realPath } from "../../files/paths.js";
import { existingSpelling, pathInOtherCase, readText } from "../../files/read-text.js";
import type { ModelReading } from "../component.js";
import { CifLowering } from "./lowering.js";
import { parseFile } from "./parser.js";
import { unsupported } from "./refusals.js";
import type { Declaration, FileSyntax, Import } from "./syntax.js";

/** What an import starts with if it names one of the stock parts that come with Feint. */
const STOCK = "feint:";

function stockPath({ path, location }: Import): string {
  const names = readdirSync(packagePath("parts")).filter((name) => name.endsWith(".cif"));
  const name = path.slice(STOCK.length);
  if (names.includes(name)) return packagePath("parts", name);
  const known = joined(names.map((one) => quote(STOCK + one)));
  throw new InputError(`there is no stock part ${quote(path)}; there are ${known}`, location);
}

/** The name by which a model imports a file, if that is a stock part. */
export const stockNameOf = (file: string): string | undefined =>
  dirname(file) === packagePath("parts") ? STOCK + basename(file) : undefined;

/**
 * Reads a CIF file and all that it imports: each file once, and an import before its importer. `mention` is where the
 * path was written, if in another file.
 */
export function readCif(path: string, limits: FileLimits, mention?: SourceLocation): ModelReading {
  const declarations: Declaration[] = [];
  const warnings: Warning[] = [];
  const seen = new Set<string>();
  const open: { folder: string; syntax: FileSyntax; imported: number }[] = [];

  const enter = (file: string, location?: SourceLocation): void => {
    const found = existingSpelling(file);
    const key = found === undefined ? file : realPath(found);
    if (seen.has(key)) return;
    seen.add(key);
    const text = readText(file, limits, location);
    open.push({ folder: dirname(found ?? file), syntax: parseFile(text, file, limits), imported: 0 });
  };

  enter(path, mention);
  for (let top = open.at(-1); top; top = open.at(-1)) {
    const next = top.syntax.imports[top.imported++];
    if (!next) {
      for (const declaration of top.syntax.declarations) declarations.push(declaration);
      for (const warning of top.syntax.warnings) warnings.push(warning);
      open.pop();
    } else if (next.path.startsWith("platform:")) {
      throw unsupported('Eclipse\'s "platform:" paths', next.location, "give the path from this file's folder");
    } else {
      const written = next.path.startsWith(STOCK) ? stockPath(next) : inFolder(top.folder, next.path);
      const other = existingSpelling(written) === undefined ? pathInOtherCase(written) : undefined;
      const cause = `there is no "${written}", so Feint reads "${other}", which differs from it only in letter case`;
      if (other) warnings.push({ code: "import-case", cause, location: next.location });
      enter(other ?? written, next.location);
    }
  }
  const lowered = new CifLowering(limits).run(declarations, path);
  return { model: lowered.model, warnings: [...warnings, ...lowered.warnings] };
}
