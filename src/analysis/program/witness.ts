// A program's witness as data: an item for each step of the plant and for each scan.
import type { ProgramAnalysis } from "../../engine/analysis.js";
import type { ForgedValues, PlcScan, PlcState } from "../../engine/program-view.js";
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

export const namedForgeries = ({ signals }: WiredProgram, forgedValues: ForgedValues): ScanDetails["forged"] =>
  Object.fromEntries([...forgedValues].map(([at, value]) => [signals[at].name, signalValue(signals[at], value)]));

/** What the attacker did in a scan, by the names of the signals. */
export const forgingIn = (program: WiredProgram, { forgedValues, stored }: PlcScan) => ({
  forged: namedForgeries(program, forgedValues),
  ...(stored.length > 0 && { stored: stored.map((at) => program.signals[at].name) }),
});

const detailsOf = (program: WiredProgram, scan: PlcScan): ScanDetails => ({
  ...forgingIn(program, scan),
  changed: scan.changes.map(({ location: { file, line }, ...change }) => ({ ...change, file, line })),
  alarm: scan.alarm,
});

export function programMoves({ scenario, arena }: ProgramAnalysis, arcs: readonly number[]): ProgramMove[] {
  const view = arena.program;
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
      details: { ...detailsOf(scenario.program, scan), ...(scan === state && remarks) },
      state: scan,
    }));
  });
}
