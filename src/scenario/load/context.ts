// The state that all steps of loading a scenario share: its keys, the flags that replace them, and the warnings so far.
import { dirname } from "node:path";
import { once } from "../../base/cached.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { distinctWarnings, type Warning, warningTexts } from "../../base/warning.js";
import type { Path, Tree } from "../../files/document.js";
import { type FileLimits, fileLimits } from "../../files/limits.js";
import { checkShape, type NameList, namesAt } from "../../files/shape.js";
import type { Scenario } from "../scenario.js";
import { acceptedItems, missingItems, reviewed } from "./accept.js";
import type { LoadOptions } from "./options.js";
import { type ScenarioSource, scenarioSchema } from "./schema.js";

/** A name, and where it is written. Finding a line can be slow, so that waits until a message needs it. */
export type Mention = readonly [name: string, location: () => SourceLocation];

/** The file's data with keywords in lower case. They may be typed in any case; names are kept as typed. */
function withWordsInLowerCase(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const keys = ["unlisted", "monitor", "initial", ...("model" in value ? ["supervisor"] : [])];
  const isWord = (key: string, text: unknown): text is string =>
    keys.includes(key) && typeof text === "string" && /^[a-z]+$/i.test(text);
  return Object.fromEntries(
    Object.entries(value).map(([key, text]) => [key, isWord(key, text) ? text.toLowerCase() : text]),
  );
}

/** The codes of the warnings that cannot be the reason for a passing verdict. They are shown as notes. */
const HARMLESS = ["import-case", "zero-for-o", "compromised-kept"];

export class Context {
  readonly source: ScenarioSource;
  /** What paths are relative to. */
  readonly folder: string;
  readonly limits: FileLimits;
  readonly warnings: Warning[] = [];
  readonly warningsOnPass: Warning[] = [];
  readonly notes: string[] = [];
  readonly accept: readonly string[];
  readonly unsearched = new Set<string>();

  constructor(
    readonly tree: Tree,
    readonly file: string,
    readonly options: LoadOptions,
    /** The bytes of the files that have been read so far, by path. */
    readonly sources = new Map<string, Uint8Array>(),
  ) {
    this.source = checkShape(scenarioSchema, { ...tree, value: withWordsInLowerCase(tree.value) });
    this.accept = [...acceptedItems(this.source.accept), ...acceptedItems(options.accept?.slice())];
    this.folder = dirname(file);
    this.limits = { ...fileLimits(options), kept: sources };
  }

  /** An error about what is written at `path` in the scenario. */
  error(path: Path, cause: string): InputError {
    return new InputError(cause, this.tree.location(path));
  }

  warn(code: string, cause: string, location?: SourceLocation, subject?: Warning["subject"]): void {
    this.warnings.push({ code, cause, location: location ?? { file: this.file }, subject });
  }

  /** Whether the scenario accepts the warning of this kind about this subject. */
  accepts(code: string, subject: string): boolean {
    return missingItems(this.accept, { code, subject }).length === 0;
  }

  /** The warnings and notes so far, as fields of a scenario. */
  findings(): Pick<Scenario, "warnings" | "warningsOnPass" | "notes" | "accept" | "unsearched"> {
    const { accept } = this;
    const isNote = ({ code }: Warning): boolean => HARMLESS.includes(code);
    return {
      warnings: reviewed(accept, distinctWarnings(this.warnings.filter((warning) => !isNote(warning)))),
      warningsOnPass: distinctWarnings(this.warningsOnPass),
      notes: [...warningTexts(this.warnings.filter(isNote)), ...this.notes],
      accept,
      unsearched: [...this.unsearched],
    };
  }

  flagLocation(flag: string): SourceLocation {
    return { file: `${this.file}: --${flag}` };
  }

  /** The location of one of the file's own keys, or of the flag that replaces it. */
  locationOfKey(key: string): SourceLocation {
    const flag = key === "hazards" ? "unsafe" : key;
    const isReplaced = this.options[flag as keyof LoadOptions] !== undefined;
    return isReplaced ? this.flagLocation(flag) : this.tree.location(key === "forced" ? ["events", key] : [key]);
  }

  /** The entries of `hazards` or `devices`. zod skips a key named `__proto__`, so that is refused here. */
  named<T>(map: Readonly<Record<string, T>> | null | undefined, key: string): [string, T][] {
    const unfit = Object.keys(map ?? {}).find((name) => name === "" || name === "__proto__");
    if (unfit === undefined) return Object.entries(map ?? {});
    throw this.error([key, unfit], `${quote(unfit)} cannot be a name under ${quote(key)}`);
  }

  mentions(list: NameList, path: Path): Mention[] {
    return namesAt(list, path).map(([name, at]) => [name, () => this.tree.location(at)]);
  }
}

/** A location that is looked for only if a message shows it. */
export function lazyLocation(find: () => SourceLocation): SourceLocation {
  const found = once(find);
  return {
    get file() {
      return found().file;
    },
    get line() {
      return found().line;
    },
  };
}
