// A reaction is the scans between two steps of the plant, and a run is reactions and steps in turn.
import type { ReactionEnding } from "../program-view.js";
import { ALARMED, FAILED, type Forgery, isSameState, type Machine, type PlantStep, type State } from "./machine.js";

/** Some scans in a row with the same forgery. */
export interface Stretch {
  readonly forgery: Forgery;
  readonly scans: number;
}

export interface PlcReaction {
  readonly stretches: readonly Stretch[];
  readonly end: State;
  readonly isAlarmed: boolean;
  /** Why the plant may move on. It is missing if the reaction is cut off before that. */
  readonly ending?: ReactionEnding;
}

/** A run from the initial state. It starts and ends with a reaction. */
export interface Run {
  readonly reactions: readonly PlcReaction[];
  readonly steps: readonly PlantStep[];
}

/** A *hold*: the scans from one state with the same forgery in each. */
export interface Hold {
  readonly forgery: Forgery;
  /** The state after each scan. */
  readonly states: readonly State[];
  /** The count of scans up to the first that raised the alarm, or Infinity. */
  readonly firstAlarm: number;
  /** The length of the cycle, if the last state was met before. Otherwise it is 0. */
  readonly period: number;
  /** Whether the last scan failed. */
  readonly hasFailed: boolean;
}

/** From so many scans on, earlier states are looked up, and not compared one by one. */
const FEW_SCANS = 16;

/** Holds a forgery until a state recurs, or for `most` scans. */
export function hold(machine: Machine, start: State, forgery: Forgery, most = machine.scansDue(start)): Hold {
  const all = [start];
  let [firstAlarm, earlier] = [Infinity, -1];
  let positions: Map<string, number> | undefined;
  while (all.length <= most && earlier < 0) {
    const state = machine.scan(all[all.length - 1], forgery);
    if (machine.outcome === ALARMED) firstAlarm = Math.min(firstAlarm, all.length);
    if (all.length < FEW_SCANS)
      for (earlier = all.length - 1; earlier >= 0 && !isSameState(all[earlier], state); ) earlier--;
    else {
      positions ??= new Map(all.map((one, at) => [one.join(), at]));
      const key = state.join();
      earlier = positions.get(key) ?? -1;
      positions.set(key, all.length);
      machine.work += state.length;
    }
    all.push(state);
  }
  const [states, hasFailed] = [all.slice(1), machine.outcome === FAILED];
  return { forgery, states, firstAlarm, period: earlier < 0 || hasFailed ? 0 : states.length - earlier, hasFailed };
}

/** The reactions that a hold makes: one to each state of its cycle, in order, or else the one that is overdue. */
export function endsOf({ forgery, states, firstAlarm, period, hasFailed }: Hold): PlcReaction[] {
  const isAlarmed = firstAlarm <= states.length;
  const ends: PlcReaction[] = [];
  const first = Math.max(1, states.length - period);
  for (let scans = first; !hasFailed && scans < first + Math.max(1, period); scans++) {
    // If the alarm is first raised later in the cycle, the reaction goes round it once more, to include that scan.
    const stretches = [{ forgery, scans: isAlarmed && firstAlarm > scans ? scans + period : scans }];
    ends.push({ stretches, end: states[scans - 1], isAlarmed, ending: period > 0 ? "steady" : "overdue" });
  }
  return ends;
}

/** The first so many scans of a hold, as a reaction that is cut off. */
export const cutOff = ({ forgery, states, firstAlarm }: Hold, scans = states.length): PlcReaction => ({
  stretches: [{ forgery, scans }],
  end: states[scans - 1],
  isAlarmed: firstAlarm <= scans,
});

/** The run-length encoding of a list of scans. */
export function stretchesOf(forgeries: readonly Forgery[]): Stretch[] {
  const stretches: { forgery: Forgery; scans: number }[] = [];
  for (const forgery of forgeries) {
    const last = stretches.at(-1);
    if (last?.forgery === forgery) last.scans++;
    else stretches.push({ forgery, scans: 1 });
  }
  return stretches;
}

/** How many values a reaction forges, scan by scan. */
export const forgedCount = ({ stretches }: Pick<PlcReaction, "stretches">): number =>
  stretches.reduce((count, { forgery, scans }) => count + scans * (forgery.values.size + forgery.stored.length), 0);
