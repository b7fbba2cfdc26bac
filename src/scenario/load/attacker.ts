import { ascending } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { abridged, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { givenItems, signalEvents } from "../program/signal-lists.js";
import { compromisedSignals, type WiredProgram } from "../program/wired-program.js";
import {
  ATTACKER_LISTS,
  type Attacker,
  type AttackerBounds,
  type AttackerList,
  boundsOf,
  type Device,
  type Events,
  namesOf,
  POWERS,
  type Power,
  type Replacement,
  type Scenario,
} from "../scenario.js";
import { reviewed } from "./accept.js";
import type { Context, Mention } from "./context.js";
import { attackerUse, EventLists, type Use } from "./event-lists.js";
import type { AttackerOverrides } from "./options.js";
import { givenEntries, resolveReplacements, writtenEntries } from "./replacements.js";

const [POWERLESS, IDLE] = ["powerless-attacker", "idle-attacker"];

/** Whether a warning says that the scenario's attacker can do nothing. */
export const isAboutAttacker = ({ code }: Warning): boolean => code === POWERLESS || code === IDLE;

/** A warning if the attacker can do nothing. `named` has the items under `compromised`, as they were written. */
export function powerlessWarnings(
  attacker: Attacker,
  location: () => SourceLocation,
  program?: WiredProgram,
  named: readonly string[] = [],
): Warning[] {
  if (!program) {
    if (attacker.disable?.length || attacker.replace || POWERS.some((power) => attacker[power].length > 0)) return [];
    const cause = `the attacker can do nothing, so no attack is tried; give it powers under "attacker", or try --erase all`;
    return [{ code: POWERLESS, cause, location: location() }];
  }
  const signals = compromisedSignals(program, attacker).map((at) => program.signals[at]);
  if (signals.some((signal) => signal.direction === "output" || signal.isRead)) return [];
  const names = signals.length > 0 ? signals.map(({ name }) => name) : named;
  const advice = `under "compromised", or try feint sweep`;
  const cause =
    names.length > 0
      ? `no output depends on what ${abridged(names.map(quote), 4)} ${names.length > 1 ? "hold" : "holds"} when a scan starts, so the attacker changes nothing; list other signals ${advice}`
      : `the attacker has compromised no signal, so no attack is tried; list some ${advice}`;
  return [{ code: names.length > 0 ? IDLE : POWERLESS, cause, location: location() }];
}

/** The scenario with another attacker, and with the warning that fits that one. */
export function withAttacker(scenario: Scenario, attacker: Attacker): Scenario {
  const others = scenario.warnings.filter((warning) => !isAboutAttacker(warning));
  const own = powerlessWarnings(attacker, () => ({ file: scenario.origin.file }), scenario.program);
  return { ...scenario, attacker, warnings: [...others, ...reviewed(scenario.accept, own)] };
}

function useOf(events: Events, list: AttackerList): Use {
  const quality = list === "enable" || list === "disable" ? "controllable" : "observable";
  return attackerUse(events, quality, list === "compromised" ? "compromise" : list);
}

/** An attacker from the events in each of its lists. A bound may be `Infinity`, which stands for none. */
function attackerFrom(
  events: Events,
  listed: (list: AttackerList) => readonly number[],
  bounds: AttackerBounds,
  replace: readonly Replacement[] = [],
): Attacker {
  for (const key of ["budget", "burst"] as const) {
    const value = bounds[key];
    if (value !== undefined && !(value >= 0 && Math.floor(value) === value))
      throw new InputError(`${key} must be a whole number, 0 or more, not ${value}`);
  }
  const [compromised, disable] = [listed("compromised"), listed("disable")];
  const over = (power: Power): number[] =>
    ascending([...listed(power), ...compromised.filter(useOf(events, power).fits)]);
  const powers = { insert: over("insert"), erase: over("erase"), enable: over("enable") };
  return {
    ...powers,
    ...(disable.length > 0 && { disable }),
    ...(replace.length > 0 && { replace }),
    ...boundsOf(bounds),
  };
}

/** The attacker that can insert, erase and enable these events, as far as each can apply. */
export function compromising(events: Events, compromised: readonly number[]): Attacker {
  return attackerFrom(events, (list) => (list === "compromised" ? compromised : []), {});
}

/** An attacker from the names of events, devices and patterns. A list that is left out is empty. */
export function attackerOf(
  { events, devices, program }: Pick<Scenario, "events" | "devices" | "program">,
  names: AttackerOverrides,
): Attacker {
  if (program) {
    const [other] = Object.entries(names).find(([key, value]) => key !== "compromised" && value !== undefined) ?? [];
    const reason = `its attacker forges the signals that it has "compromised"`;
    if (other) throw new InputError(`${other} cannot apply to a "program": ${reason}`);
    const items = givenItems(names.compromised ?? [], { file: "compromised" });
    return compromising(events, signalEvents(program, devices, items));
  }
  const lists = new EventLists(events.names, devices);
  const listed = (list: AttackerList): number[] => lists.given(names[list] ?? [], useOf(events, list), { file: list });
  const entries = givenEntries(names.replace ?? {}, { file: "replace" });
  return attackerFrom(events, listed, names, resolveReplacements(entries, events, lists));
}

export function resolveAttacker(events: Events, devices: readonly Device[], context: Context): Attacker {
  const { source, options } = context;
  const lists = new EventLists(events.names, devices);

  /** A name of both an event and a device means the event, which may leave the attacker weaker than intended. */
  function warnOfNamesakes(items: readonly Mention[], use: Use, listed: readonly number[]): void {
    for (const [name, location] of items) {
      const device = devices.find((one) => one.name === name);
      const missed = device?.events.filter((event) => use.fits(event) && !listed.includes(event));
      if (!missed?.length) continue;
      const others = abridged(namesOf(events, missed).map(quote), 4);
      const cause = `${quote(name)} is taken for the event, and not for the device of that name, which also has ${others}`;
      context.warn("event-or-device", cause, location(), name);
    }
  }

  function resolve(list: AttackerList): number[] {
    const use = useOf(events, list);
    const written = context.mentions(source.attacker?.[list], ["attacker", list]);
    const [own, override] = [lists.all(written, use), options[list]];
    const location = (): SourceLocation => context.flagLocation(list);
    const listed = override ? lists.given(override, use, location()) : own;
    const items = override ? (override === "all" ? [] : override).map((name): Mention => [name, location]) : written;
    warnOfNamesakes(items, use, listed);
    return listed;
  }
  const listed = new Map(ATTACKER_LISTS.map((list) => [list, resolve(list)]));
  const [budget, burst] = (["budget", "burst"] as const).map(
    (key) => options[key] ?? Number(source.attacker?.[key] ?? Number.POSITIVE_INFINITY),
  );
  const interruptible = options.interruptible ?? /true/i.test(source.attacker?.interruptible ?? "");
  const written = writtenEntries(context);
  const own = resolveReplacements(written, events, lists);
  const entries = options.replace ? givenEntries(options.replace, context.flagLocation("replace")) : written;
  const replace = options.replace ? resolveReplacements(entries, events, lists) : own;
  const use = attackerUse(events, "observable", "replace");
  for (const items of entries.flatMap(([key, readings]) => [[key], readings]))
    warnOfNamesakes(items, use, lists.all(items, use));
  const attacker = attackerFrom(events, (list) => listed.get(list) ?? [], { budget, burst, interruptible }, replace);

  const kept = POWERS.find((power) => options[power] && attacker[power].length !== listed.get(power)?.length);
  if (kept && options.compromised === undefined) {
    const cause = `--${kept} replaces only its own list, and what is "compromised" still adds to it`;
    const location = context.tree.location(["attacker", "compromised"]);
    context.warn("compromised-kept", `${cause}; to drop that, add --compromised none`, location);
  }
  const location = (): SourceLocation =>
    source.attacker === undefined ? { file: context.file } : context.locationOfKey("attacker");
  context.warnings.push(...powerlessWarnings(attacker, location));
  return attacker;
}
