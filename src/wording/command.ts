// The flags that name a scenario and its analysis, for the commands and the library alike.
import { commandLine } from "../base/text.js";
import type { EngineChoice } from "../engine/analysis.js";
import type { Verdict } from "../engine/verdicts.js";
import type { EventList, LoadOptions, ReplacementMap } from "../scenario/load/options.js";
import { ATTACKER_LISTS, type Scenario } from "../scenario/scenario.js";
import { DEFAULT_MAX_STEPS, policyToShow } from "../simulation/policies/vocabulary.js";

/** The what-if flags that take events. */
export const LIST_FLAGS = [...ATTACKER_LISTS, "forced"] as const;
export type ListFlag = (typeof LIST_FLAGS)[number];

/** The what-if flags that take one value, or none, and are the library's options of the same names. */
export const VALUE_FLAGS = ["hazard", "monitor", "unlisted", "initial", "budget", "burst", "interruptible"] as const;

/** The options of a scenario and its analysis, as the library takes them. */
export interface ScenarioOptions extends LoadOptions {
  readonly engine?: EngineChoice;
  readonly maxMemory?: number;
}

/** The same as flags, where a list holds each value that its flag was given. */
export type ScenarioFlags = Omit<ScenarioOptions, ListFlag | "replace" | "unsafe"> & {
  readonly [flag in ListFlag | "replace" | "unsafe"]?: readonly string[];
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
    ...([...LIST_FLAGS, "replace", "unsafe", "accept"] as const).flatMap((flag) =>
      (flags[flag] ?? []).flatMap((value) => [`--${flag}`, value]),
    ),
    ...[...VALUE_FLAGS, "engine" as const].flatMap((flag) => optional(`--${flag}`, flags[flag])),
    ...optional("--max-states", flags.maxStates),
    ...optional("--max-memory", flags.maxMemory),
    ...optional("--max-file-size", flags.maxFileSize),
  ]);
}

/** The command that plays one run again. It leaves out `--policy` where that is the default for the verdict. */
export function watchCommand(
  name: string,
  flags: ScenarioFlags,
  run: {
    readonly seed: string;
    readonly index: number;
    /** The name of a policy, or the path of a module. */
    readonly policy: string;
    readonly maxSteps: number;
    readonly from?: string;
  },
  verdict: Verdict,
): string {
  const rest = [
    ...(run.index === 0 ? [] : ["--index", run.index]),
    ...(run.policy === policyToShow(verdict) ? [] : ["--policy", run.policy]),
    ...(run.maxSteps === DEFAULT_MAX_STEPS ? [] : ["--max-steps", run.maxSteps]),
    ...optional("--from", run.from),
  ];
  return siblingCommand("play", name, flags, "--seed", run.seed, ...rest);
}

/** Whether a name can be a flag's value as it is. Any other needs `=` before it. */
export const isPlainName = (name: string): boolean => !/^(all|none|)$|^[=\s]|,|\s$/.test(name);

function listFlag(list: EventList): string[] {
  if (list === "all" || list.length === 0) return [list === "all" ? "all" : "none"];
  return list.every(isPlainName) ? [list.join()] : list.map((name) => `=${name}`);
}

/** Pairs as `e:f`, or the whole map as JSON where a name would not read back from that. */
function replaceFlag(map: ReplacementMap): string[] {
  const pairs = Object.entries(map).flatMap(([event, readings]) => [readings].flat().map((one) => [event, one]));
  if (pairs.flat().some((name) => /[:,]|^[{\s]|\s$/.test(name))) return [JSON.stringify(map)];
  return [pairs.map((pair) => pair.join(":")).join() || "none"];
}

/** The flags that say what the library's options said. */
export function flagsFor(options: ScenarioOptions, { hazards }: Scenario): ScenarioFlags {
  const lists = LIST_FLAGS.map((flag) => [flag, options[flag] && listFlag(options[flag])]);
  const items = options.unsafe === undefined ? undefined : [options.unsafe].flat();
  // `--unsafe` cannot take a map of states, so the equivalent condition is passed as text.
  const texts = items?.some((item) => typeof item !== "string")
    ? hazards.flatMap(({ conditions }) => conditions.map(({ text }) => text))
    : items;
  return {
    ...options,
    ...Object.fromEntries(lists),
    replace: options.replace && replaceFlag(options.replace),
    unsafe: texts,
  };
}
