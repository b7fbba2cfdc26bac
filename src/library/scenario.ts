import * as loading from "../scenario/load.js";
import type { LoadOptions } from "../scenario/options.js";
import type { Scenario as Checked } from "../scenario/scenario.js";
import { Handles } from "./handles.js";
import { checkKind, checkOptions, type Kind, NAMES, NUMBER, TEXT } from "./options.js";

/** A checked scenario. Only `loadScenario` and `parseScenario` make one. */
export interface Scenario {
  readonly name: string;
  readonly description: string;
  /** What may not be as its author meant. Show these: each can change the verdict. */
  readonly warnings: readonly string[];
}

export const scenarios = new Handles<Scenario, Checked>("a scenario from loadScenario or parseScenario");

const POWER: Kind = { words: 'a list of events or "all"', fits: (value) => value === "all" || NAMES.fits(value) };
const CONDITIONS: Kind = {
  words: "text, a map or a list of them",
  fits: (value) => typeof value === "string" || (typeof value === "object" && value !== null),
};
const LOAD_OPTIONS = {
  insert: POWER,
  erase: POWER,
  enable: POWER,
  compromised: POWER,
  forced: POWER,
  unsafe: CONDITIONS,
  hazard: TEXT,
  monitor: TEXT,
  unlisted: TEXT,
  maxStates: NUMBER,
  maxFileSize: NUMBER,
};

function handleOf(checked: Checked): Scenario {
  const { name, description, warnings } = checked;
  return scenarios.issue({ name, description, warnings }, checked);
}

/** Reads a scenario file, or a bundled scenario by its name. Throws `InputError` or `LimitError`. */
export function loadScenario(pathOrName: string, options: LoadOptions = {}, ...surplus: never[]): Scenario {
  checkKind("the path", pathOrName, TEXT);
  checkOptions("loadScenario", options, LOAD_OPTIONS, surplus);
  return handleOf(loading.loadScenario(pathOrName, options));
}

/** Reads a scenario from YAML or JSON text. `file` names it in messages, and paths in it are relative to that. */
export function parseScenario(
  text: string,
  options: LoadOptions & { readonly file?: string } = {},
  ...surplus: never[]
): Scenario {
  checkKind("the scenario", text, TEXT);
  checkOptions("parseScenario", options, { ...LOAD_OPTIONS, file: TEXT }, surplus);
  return handleOf(loading.parseScenario(text, options.file ?? "scenario", options));
}
