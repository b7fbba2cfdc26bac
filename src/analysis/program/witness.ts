// A program's witness as data: an item for each step of the plant and for each scan.
import type { Analysis } from "../../engine/analysis.js";
import type { PlcScan, PlcState, ProgramView } from "../../engine/program-view.js";
import { type SignalValue, signalValue, type WiredProgram } from "../../scenario/program/wired-program.js";

/** What an item of a witness has beside its event and its action, if it is a scan of a program. */
export interface ScanDetails {
  /** The value that the attacker chose for each signal that it forged. It is empty for an honest scan. */
  readonly forged: Readonly<Record<string, SignalValue>>;
  /** The forged outputs that were also written to the program's variables, if any were. */
  readonly stored?: readonly string[];
  /** On the last scan of a reaction: that the state there comes back only while the attacker keeps changing its forgeries. */
  readonly endsInRhythm?: true;
  /** On the last scan of a reaction: that the reaction has more scans than fit in a tick. */
  readonly outrunsTick?: true;
  /** The outputs and variables that the scan changed, each with the line that did so. */
  readonly changed: readonly {
    readonly name: string;
    readonly from: SignalValue;
    readonly to: SignalValue;
    readonly file: string;
    readonly line?: number;
  }[];
  /** Whether the alarm held after the scan. */
  readonly alarm: boolean;
}

/** A step of the plant or a scan, with the state after it. */
export interface ProgramMove {
  readonly event: string;
  readonly details?: ScanDetails;
  readonly state: PlcState;
}

function detailsOf({ signals }: WiredProgram, { forgedValues, stored, changes, alarm }: PlcScan): ScanDetails {
  return {
    forged: Object.fromEntries(
      [...forgedValues].map(([at, value]) => [signals[at].name, signalValue(signals[at], value)]),
    ),
    ...(stored.length > 0 && { stored: stored.map((at) => signals[at].name) }),
    changed: changes.map(({ location: { file, line }, ...change }) => ({ ...change, file, line })),
    alarm,
  };
}

export function programMoves(
  { scenario, arena }: Analysis,
  program: WiredProgram,
  view: ProgramView,
  arcs: readonly number[],
): ProgramMove[] {
  let state = view.state(0);
  return arcs.flatMap((arc): ProgramMove[] => {
    const event = scenario.events.names[arena.event(arc)];
    const scans = view.scans(arc, state);
    state = scans.at(-1) ?? view.state(arena.target(arc), state);
    if (scans.length === 0) return [{ event, state }];
    const remarks = {
      ...(view.ending(arc) === "rhythm" && { endsInRhythm: true as const }),
      ...(view.outrunsTick(arc) && { outrunsTick: true as const }),
    };
    return scans.map((scan) => ({
      event,
      details: { ...detailsOf(program, scan), ...(scan === state && remarks) },
      state: scan,
    }));
  });
}
