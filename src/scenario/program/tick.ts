// How much time passes in one `tick` of the plant.

import { gcd } from "../../base/arrays.js";
import { InputError, locationText, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { parseDuration } from "../../formats/st/literals.js";
import type { Model } from "../../model/model.js";
import { durationLiteral } from "../../plc/data-types.js";
import type { Context } from "../load/context.js";
import type { SortedVariables } from "./signals.js";
import type { WiredProgram } from "./wired-program.js";

type Timing = Pick<WiredProgram, "tick" | "scanMilliseconds">;

/** The greatest proper divisor of a length: its half if it is even. Times are whole milliseconds. */
function halved(length: number): number {
  for (let parts = 2; parts * parts <= length; parts++) if (length % parts === 0) return length / parts;
  return 1;
}

/** The milliseconds that the key `tick` or `cycle` gives. */
function durationOf(key: "tick" | "cycle", text: string, location: () => SourceLocation): number {
  const length = parseDuration(text);
  if (length !== undefined && Number.isInteger(length) && length > 0) return length;
  const example = key === "tick" ? "500ms" : "20ms";
  const cause = `"${key}" must be a time above 0 with its unit, such as ${example}, not ${quote(text)}`;
  throw new InputError(cause, location());
}

/** The length of a tick in milliseconds, or nothing if neither the program nor the model has a use for one. */
function tickLength(
  text: string | undefined,
  sorted: SortedVariables,
  isInModel: boolean,
  location: () => SourceLocation,
): number | undefined {
  const { code, slice, settings, listed } = sorted;
  const { timers } = slice;
  const listedTimes = settings.flatMap((slot) => {
    const { type, location } = code.slots[slot];
    return type.kind === "time" ? (listed.get(slot) ?? []).map((value) => ({ value, location })) : [];
  });
  const timeConstants = [...slice.timeConstants, ...listedTimes];
  const greatest = timeConstants.reduce((divisor, { value }) => gcd(divisor, value), 0);
  if (text === undefined) {
    const advice = `give its length under "program", as in "tick: ${durationLiteral(greatest || 1000)}"`;
    if (isInModel) throw new InputError(`the model has the event "tick"; ${advice}`, location());
    if (timers.length === 0) return undefined;
    if (greatest > 0) return timers.length > 1 ? halved(greatest) : greatest;
    const cause = `no TIME constant says how long a tick is for ${quote(timers[0].name)}`;
    throw new InputError(`${cause}; ${advice}`, location());
  }
  const length = durationOf("tick", text, location);
  const between = timeConstants.find(({ value }) => value % length !== 0);
  if (between) {
    const cause = `a tick of ${durationLiteral(length)} does not divide T#${durationLiteral(between.value)} (${between.value / 1000} s) at ${locationText(between.location)}`;
    throw new InputError(`${cause}; the longest that divides every time is ${durationLiteral(greatest)}`, location());
  }
  return isInModel || timers.length > 0 ? length : undefined;
}

/** The tick, whose event is the model's own or else the next after the model's, and the length of a scan. */
export function timingOf(sorted: SortedVariables, { events }: Model, { source, tree }: Context): Timing {
  const { tick, cycle } = typeof source.program === "object" ? source.program : {};
  const locationOf = (key: string) => (): SourceLocation => tree.location(["program", key]);
  const own = events.findIndex(({ name }) => name === "tick");
  const [isInModel, event] = [own >= 0, own >= 0 ? own : events.length];
  const milliseconds = tickLength(tick, sorted, isInModel, locationOf("tick"));
  return {
    tick: milliseconds === undefined ? undefined : { event, milliseconds, isInModel },
    scanMilliseconds: cycle === undefined ? sorted.code.interval : durationOf("cycle", cycle, locationOf("cycle")),
  };
}
