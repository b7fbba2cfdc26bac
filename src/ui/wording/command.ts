// The flags that name a scenario and its analysis, for the commands and the library alike.

import { commandLine } from "../../base/text.js";
import type { EngineChoice } from "../../engine/analysis.js";
import type { EventList, LoadOptions } from "../../scenario/load/options.js";
import {
  type AttackerBounds,
  type InitialView,
  type Monitor,
  POWERS,
  type Scenario,
  type Unlisted,
} from "../../scenario/scenario.js";

/** The what-if flags that take events. */
export const LIST_FLAGS = [...POWERS, "disable", "compromised", "forced"] as const;
export type ListFlag = (typeof LIST_FLAGS)[number];

/** The what-if flags that take one value, or none, and are the library's options of the same names. */
export const VALUE_FLAGS = ["hazard", "monitor", "unlisted", "initial", "budget", "burst", "interruptible"] as const;

export type ScenarioFlags = { readonly [flag in ListFlag | "unsafe"]?: readonly string[] } & AttackerBounds & {
    readonly initial?: InitialView;
    readonly hazard?: string;
    readonly monitor?: Monitor;
    readonly unlisted?: Unlisted;
    readonly engine?: EngineChoice;
    readonly maxStates?: number;
    readonly maxMemory?: number;
    readonly maxFileSize?: number;
  };

/** The engine that the flags ask for. Only the explicit one counts states as it goes, so a limit on them chooses it. */
export function engineOf({ engine = "auto", maxStates }: Pick<ScenarioFlags, "engine" | "maxStates">): EngineChoice {
  return engine === "auto" && maxStates !== undefined ? "explicit" : engine;
}

/** A flag with its value, as it is typed. */
function optional(flag: string, value: string | number | boolean | undefined): (string | number)[] {
  if (typeof value === "boolean") return [value ? flag : flag.replace("--", "--no-")];
  return value === undefined ? [] : [flag, value === Number.POSITIVE_INFINITY ? "none" : value];
}

/** Another command on the same scenario, with the same what-if flags and limits. */
export function siblingCommand(
  command: string,
  name: string,
  flags: ScenarioFlags,
  ...rest: (string | number)[]
): string {
  return commandLine([
    "feint",
    command,
    name.startsWith("-") ? `./${name}` : name,
    ...rest,
    ...[...LIST_FLAGS, "unsafe" as const].flatMap((flag) =>
      (flags[flag] ?? []).flatMap((value) => [`--${flag}`, value]),
    ),
    ...[...VALUE_FLAGS, "engine" as const].flatMap((flag) => optional(`--${flag}`, flags[flag])),
    ...optional("--max-states", flags.maxStates),
    ...optional("--max-memory", flags.maxMemory),
    ...optional("--max-file-size", flags.maxFileSize),
  ]);
}

function listFlag(list: EventList): string[] {
  if (list === "all" || list.length === 0) return [list === "all" ? "all" : "none"];
  const isPlain = (name: string): boolean => !/^(all|none)$|^=|,|^\s|\s$/.test(name);
  return list.every(isPlain) ? [list.join()] : list.map((name) => `=${name}`);
}

/** The flags that say what the library's options said. */
export function flagsFor(
  options: LoadOptions & Pick<ScenarioFlags, "engine" | "maxMemory">,
  { hazards }: Scenario,
): ScenarioFlags {
  const { unsafe, engine, maxStates, maxMemory, maxFileSize } = options;
  const lists = LIST_FLAGS.map((flag) => [flag, options[flag] && listFlag(options[flag])]);
  const items = unsafe === undefined ? undefined : [unsafe].flat();
  // A flag cannot hold a map, but the condition that was made of it has a text.
  const texts = items?.some((item) => typeof item !== "string")
    ? hazards.flatMap(({ conditions }) => conditions.map(({ text }) => text))
    : items;
  return {
    ...Object.fromEntries(lists),
    unsafe: texts,
    ...Object.fromEntries(VALUE_FLAGS.map((flag) => [flag, options[flag]])),
    engine,
    maxStates,
    maxMemory,
    maxFileSize,
  };
}
