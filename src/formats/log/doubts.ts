/** Says where a log could be read in another way that changes the result. */
import { InputError, unlessRefused } from "../../base/errors.js";
import { abridged, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import type { PlcProgram } from "../../plc/program.js";
import { type LoggedSignal, NO_VALUE, Replayer } from "../../plc/replay.js";
import type { DateOrder, TimeUnit } from "./choices.js";
import type { StoredLog } from "./reader.js";
import { type LogTimeline, otherUnits, scansOf } from "./timeline.js";

export interface ReplaySetup {
  readonly program: PlcProgram;
  readonly log: StoredLog;
  readonly timeline: LogTimeline;
  /** The signals that are compared or, if there are none, those that are printed. */
  readonly results: readonly LoggedSignal[];
}

const UNIT_WORDS: Readonly<Record<TimeUnit, string>> = {
  ns: "nanoseconds",
  us: "microseconds",
  ms: "milliseconds",
  s: "seconds",
  min: "minutes",
  h: "hours",
  d: "days",
};
const ORDER_WORDS: Readonly<Record<DateOrder, string>> = { dmy: "day", mdy: "month", ymd: "year" };

/** Whether the program computes other results on another timeline. */
function changesResults({ program, log, timeline, results }: ReplaySetup, other: LogTimeline): boolean {
  const [plc, otherPlc] = [0, 1].map(() => new Replayer(program, log.signals, log.header.file));
  const otherScans = scansOf(log, other);
  const isSame = (): boolean => {
    for (const scan of scansOf(log, timeline)) {
      const otherScan = otherScans.next().value;
      if (otherScan?.line !== scan.line) return false;
      plc.scan(scan);
      otherPlc.scan(otherScan);
      if (results.some((signal) => !Object.is(plc.valueOf(signal), otherPlc.valueOf(signal)))) return false;
    }
    return true;
  };
  return !unlessRefused(isSame);
}

function matchesOn({ program, log }: ReplaySetup, timeline: LogTimeline): boolean {
  const plc = new Replayer(program, log.signals, log.header.file);
  const matches = (): boolean => {
    for (const scan of scansOf(log, timeline)) {
      plc.scan(scan);
      if (plc.differing.length > 0) return false;
    }
    return true;
  };
  return unlessRefused(matches) ?? false;
}

/** Refuses dates that can be read in another order if that changes the results, and otherwise warns of them. */
export function dateWarnings(setup: ReplaySetup, others: readonly LogTimeline[]): Warning[] {
  if (others.length === 0) return [];
  const { log, timeline } = setup;
  const orders = [timeline, ...others].map(({ dateOrder }) => dateOrder as DateOrder);
  const [{ text }, { line }] = log.stamps.dates;
  const doubt = `the date ${quote(text)} is ambiguous, as the ${orders.map((order) => ORDER_WORDS[order]).join(" or the ")} may come first`;
  const advice = `give --date-order ${orders.join(" or ")}`;
  const location = { ...log.header, line };
  if (others.some((other) => changesResults(setup, other)))
    throw new InputError(`${doubt}, and the results depend on it; ${advice}`, location);
  return [{ code: "ambiguous-date", cause: `${doubt}; the outputs are the same either way; ${advice}`, location }];
}

/** Says how bare times were read if not as seconds and, unless the log matched, whether another unit changes the results. */
export function unitWarnings(setup: ReplaySetup, outcome: "matched" | "differs" | "printed"): Warning[] {
  const { program, log, timeline } = setup;
  if (log.stamps.form !== "number" || log.unit !== undefined) return [];
  const warning = (cause: string): Warning[] => [{ code: "time-unit", cause, location: log.header }];
  if (timeline.unit !== "s") {
    const origin = timeline.unit === "d" ? ", as a spreadsheet counts them" : " since 1970";
    return warning(`the times were read as ${UNIT_WORDS[timeline.unit]}${origin}; --time-unit names another unit`);
  }
  if (outcome === "matched" || program.timers.length === 0) return [];
  const candidates = otherUnits(log);
  const fitting = candidates.find(({ unit }) => outcome === "differs" && matchesOn(setup, { ...timeline, unit }));
  const { unit } =
    fitting ?? candidates.find(({ unit, isLikely }) => isLikely && changesResults(setup, { ...timeline, unit })) ?? {};
  if (unit === undefined) return [];
  const lead = outcome === "differs" ? "the unit of time may be the cause: " : "the unit of time matters: ";
  const result = fitting ? "the log matches" : "the outputs differ";
  return warning(`${lead}the times were read as seconds, and as ${UNIT_WORDS[unit]} ${result} (--time-unit ${unit})`);
}

/** Refuses an input with no value in the first scan. With a row for each tag it only warns, as tags may start late. */
export function startWarnings({ program, log, timeline }: ReplaySetup): Warning[] {
  const [{ values, line }] = scansOf(log, timeline);
  const late = log.signals
    .filter((signal, at) => values[at] === NO_VALUE && log.valued.has(signal))
    .filter(({ slot }) => program.slots[slot].role === "input")
    .map(({ name }) => name);
  if (late.length === 0) return [];
  const location = { ...log.header, line };
  if (!log.hasRowPerTag) {
    const cause = `the cell for ${quote(late[0])} is empty, and an input needs a value in the first row`;
    throw new InputError(cause, location);
  }
  const cause = `these inputs have no value at the first time, and start at their initial ones: ${abridged(late, 8)}`;
  return [{ code: "late-input", cause, location }];
}
