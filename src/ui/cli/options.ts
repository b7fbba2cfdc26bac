// The flags that several commands share, so that each command names and reads them in the same way.
import { Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_MAX_MEMORY, DEFAULT_MAX_STATES } from "../../base/budget.js";
import { grouped, joined } from "../../base/text.js";
import { DEFAULT_THRESHOLD, THRESHOLDS } from "../../defence/verify.js";
import { ENGINES } from "../../engine/analysis.js";
import { DEFAULT_MAX_FILE_SIZE } from "../../files/limits.js";
import { INITIAL_VIEWS, MONITORS, POWERS, READINGS } from "../../scenario/scenario.js";
import {
  DEFAULT_MAX_STEPS,
  DEFAULT_POLICY,
  isPolicyName,
  MOST_STEPS,
  POLICIES,
} from "../../simulation/policies/vocabulary.js";
import type { ScenarioFlags } from "../../wording/command.js";

export interface JsonFlag {
  readonly json?: boolean;
}

/** The flags of a command that reads a scenario and can print JSON. */
export interface CommonFlags extends ScenarioFlags, JsonFlag {}

export interface RunFlags {
  readonly seed?: string;
  readonly maxSteps: number;
  /** The name of a policy, or the path of a module. */
  readonly policy: string;
  readonly index: number;
}

export interface OutFlags {
  readonly out?: string;
  readonly force?: boolean;
}

export const SCENARIO_ARGUMENT = "a scenario or model file, or the name of a bundled one (see `feint list`)";

/** Reads 1000000, 1_000_000 and 1e6 alike. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d[\d_]*(\.\d+e\d+|e\d+)?$/i.test(text) ? Number(text.replaceAll("_", "")) : Number.NaN;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${grouped(most)}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

export const stepCount = wholeNumber(0, MOST_STEPS);

/** Reads one of the attacker's bounds, or `none`, which lifts the bound that the scenario sets. */
export const attackerBound = (text: string): number =>
  /^none$/i.test(text) ? Number.POSITIVE_INFINITY : wholeNumber(0)(text);

export function repeatable(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Refuses a second value, which would silently replace the first and leave that one unchecked. */
function onlyOnce(value: string, earlier?: string): string {
  if (earlier === undefined) return value;
  throw new InvalidArgumentError("It can be given only once.");
}

/** The names in a flag's values. Each value is a list with commas or, after `=`, one name taken as it stands. */
export function eventNames(values: readonly string[]): string[] {
  return values.flatMap((value) =>
    value.startsWith("=") ? value.slice(1) : value.split(",").flatMap((name) => name.trim() || []),
  );
}

/** Reads a policy's name, or the path of a module. A path has a slash or a script's extension, so a typo is not taken for one. */
export function policyName(text: string): string {
  if (isPolicyName(text) || /[\\/]|\.[cm]?[jt]s$/.test(text)) return text;
  throw new InvalidArgumentError(
    `The policies are ${joined(POLICIES)}. For your own, give a module's path, like ./mine.mjs.`,
  );
}

export const POLICY_CHOICES = `${POLICIES.join(", ")}, or the path of a module`;

/** A command with a method for each shared flag. Its help lists the flags in the order of the calls. */
export class FeintCommand extends Command {
  /** Adds a flag that takes one of a few words, typed in either case. */
  choiceOption(flags: string, meaning: string, words: readonly string[]): this {
    const option = new Option(flags, meaning).choices(words).argParser((text) => {
      if (words.includes(text.toLowerCase())) return text.toLowerCase();
      throw new InvalidArgumentError(`Allowed choices are ${words.join(", ")}.`);
    });
    return this.addOption(option);
  }

  jsonOption(): this {
    return this.option("--json", "print JSON and nothing else");
  }

  forceOption(): this {
    return this.option("--force", "replace the output file if it exists");
  }

  seedOption(): this {
    return this.option("--seed <text>", "any text; left out, one is chosen and shown");
  }

  againstOption(meaning: string): this {
    return this.addOption(new Option("--against <verdict>", meaning).choices(THRESHOLDS).default(DEFAULT_THRESHOLD));
  }

  workersOption(): this {
    return this.option("--workers <count>", "the most threads to use (default: one a core)", wholeNumber(1, 1024));
  }

  maxFileSizeOption(): this {
    const meaning = `the largest file to read (default: ${DEFAULT_MAX_FILE_SIZE})`;
    return this.option("--max-file-size <MB>", meaning, wholeNumber(1, 500));
  }

  /** Adds the flags that choose one seeded run. `shownDefault` is what the help gives as the default policy. */
  runOptions(shownDefault?: string): this {
    const policy = new Option("--policy <name>", `how the attacker plays: ${POLICY_CHOICES}`);
    return this.addOption(policy.argParser(policyName).default(DEFAULT_POLICY, shownDefault))
      .seedOption()
      .option("--index <number>", "which run of that seed, from 0", wholeNumber(0), 0)
      .option("--max-steps <count>", "end a run after this many steps", stepCount, DEFAULT_MAX_STEPS);
  }

  /** Adds the flags of every command that reads a scenario: the what-ifs and the limits. */
  scenarioOptions(): this {
    this.optionsGroup("What if (a,b or all or none; devices and * too; =name as it stands):");
    for (const power of POWERS)
      this.option(`--${power} <events>`, `the events that the attacker can ${power}`, repeatable);
    this.option("--disable <events>", "the events that the attacker can hold back", repeatable)
      .option("--replace <e:f>", "when e occurs, it can give the supervisor f", repeatable)
      .option("--compromised <devices>", "the devices whose events it can insert, erase and enable", repeatable)
      .option("--budget <count>", "the most times that it interferes, or none", attackerBound)
      .option("--burst <count>", "the most events that it inserts in a row, or none", attackerBound)
      .option("--interruptible", "the plant may move before it inserts")
      .option("--no-interruptible", "it always inserts first")
      .option("--forced <events>", "the commands that come before the plant's next move", repeatable)
      .option("--unsafe <condition>", "a state or an expression that counts as damage", repeatable)
      .option("--hazard <name>", "the one hazard that counts as damage", onlyOnce)
      .option("--accept <warning>", "a warning that you have looked at, as under `accept`", repeatable)
      .choiceOption("--monitor <kind>", "what the supervisor does with an impossible reading", MONITORS)
      .choiceOption("--initial <view>", "whether the plant's initial state is seen", INITIAL_VIEWS)
      .choiceOption("--unlisted <reading>", "controllable events that the supervisor does not list", READINGS);
    const states = `the most states in any structure (default: ${grouped(DEFAULT_MAX_STATES)})`;
    const memory = `the most memory for one table of decision diagrams (default: ${grouped(DEFAULT_MAX_MEMORY)})`;
    return this.optionsGroup("Limits:")
      .choiceOption("--engine <name>", "how states are held (default: auto)", ENGINES)
      .option("--max-states <count>", states, wholeNumber(1))
      .option("--max-memory <MB>", memory, wholeNumber(1))
      .maxFileSizeOption()
      .optionsGroup("Options:");
  }

  examples(...lines: string[]): this {
    const title = lines.length > 1 ? "Examples:" : "Example:";
    return this.addHelpText("after", ["", title, ...lines.map((line) => `  ${line}`)].join("\n"));
  }
}

/** A subcommand whose first argument is a scenario. */
export const scenarioCommand = (name: string): FeintCommand =>
  new FeintCommand(name).argument("<scenario>", SCENARIO_ARGUMENT);
