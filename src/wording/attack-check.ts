// What there is to say of an attack string: whether A has it, and where and why it leaves A^ss.
import { type AttackPath, followAttack, parseAttack, placeAfter, stealthyLength } from "../analysis/attack-string.js";
import type { AttackWord } from "../analysis/attacked-arcs.js";
import { type AttackMove, moveOf } from "../analysis/summary.js";
import { InputError } from "../base/errors.js";
import { ACTIONS } from "../engine/actions.js";
import type { Analysis } from "../engine/analysis.js";
import { replyArcs } from "../simulation/policies/moves.js";
import { whyNotWait, whyUnusable } from "./exposure.js";
import { arcText, type StateKind, stateKinds, stateNames, wordText } from "./states.js";

export interface CheckedState {
  /** The state of A, as (estimate,supervisor's state). */
  readonly state: string;
  readonly kinds: readonly StateKind[];
}

export interface CheckedStep extends AttackMove, CheckedState {
  /** The move in the paper's notation. */
  readonly word: string;
  /** Whether the string is in A^ss up to and with this move. */
  readonly stealthy: boolean;
}

/** A word of the string, counted from 1, and what is wrong with it. */
export interface FaultyWord {
  readonly position: number;
  readonly word: string;
  readonly reason: string;
}

/** What `feint check --json` prints. */
export interface AttackCheck {
  /** The string in the paper's notation. */
  readonly string: string;
  /** Whether it is a string of A. */
  readonly exists: boolean;
  /** Whether it is a string of A^ss. */
  readonly stealthy: boolean;
  /** Whether it exists and reaches a target, at its end or before. */
  readonly target: boolean;
  /** Whether it exists and raises the alarm. */
  readonly alarm: boolean;
  readonly start: CheckedState;
  /** A step for each word that A has. */
  readonly steps: readonly CheckedStep[];
  /** The first word that A lacks. */
  readonly leavesA: FaultyWord | null;
  /** The first word that A has and A^ss lacks. */
  readonly leavesStealthy: FaultyWord | null;
  /** Why the attacker cannot wait at the end, if the string is stealthy and ends in a preempting state. */
  readonly mustInsert: string | null;
}

/** Why a place of A has no arc for a word. */
function whyMissing(analysis: Analysis, place: number, { event, action, replacement = event }: AttackWord): string {
  const { scenario, arena } = analysis;
  const { attacker, events } = scenario;
  const name = events.names[event];
  const { budget, burst } = arena.remaining(place);
  const spent = "the attacker's budget is spent";
  const isDisabled = arena.supervisor.disables(arena.supervisorState(place), event);
  const locked = `the supervisor has disabled ${name}, and the attacker cannot enable it`;
  if (arena.isExposing(place)) return "the alarm is raised by then, and no arc leaves y∅";
  if (action === "insert") {
    if (!attacker.insert.includes(event)) return `the attacker cannot insert ${name}`;
    if (budget === 0) return spent;
    return burst === 0 ? "the attacker may insert no more events in a row" : locked;
  }
  const estimate = arena.estimate(place);
  if (!estimate.some((state) => arena.plant.arcs(state).some((arc) => arena.plant.event(arc) === event)))
    return `the plant cannot do ${name} there`;
  const [first] = replyArcs(analysis, place, event).map((arc) => ACTIONS[arena.action(arc)]);
  if (first === undefined) {
    if (isDisabled && !attacker.enable.includes(event)) return locked;
    return isDisabled && budget === 0 ? spent : `a pending command comes before ${name}`;
  }
  if (action === "erase") return attacker.erase.includes(event) ? spent : `the attacker cannot erase ${name}`;
  if (action === "enable") return `the supervisor has not disabled ${name} there, so write it with no mark`;
  if (action === "pass") return `the supervisor has disabled ${name}; write ${name}_S if the attacker enables it`;
  if (!attacker.replace?.some((one) => one.event === event && one.reading === replacement))
    return `the attacker cannot replace ${name} by ${events.names[replacement]}`;
  return first === "pass" ? spent : `the attacker has to permit ${name} there, and then cannot replace it`;
}

function missingWord(analysis: Analysis, words: readonly AttackWord[], path: AttackPath): FaultyWord | null {
  const word = words.at(path.arcs.length);
  if (!word) return null;
  const reason = whyMissing(analysis, placeAfter(analysis.arena, path), word);
  return { position: path.arcs.length + 1, word: wordText(analysis, word), reason };
}

export function checkAttackString(analysis: Analysis, text: string): AttackCheck {
  const { scenario, arena } = analysis;
  const words = parseAttack(scenario, text);
  const path = followAttack(analysis, words);
  const hidden = stealthyLength(arena, path);
  const exists = path.arcs.length === words.length;
  const stealthy = hidden === words.length;
  const end = placeAfter(arena, path);
  const stateAt = (count: number): CheckedState => {
    const place = placeAfter(arena, path, count);
    const names = stateNames(analysis, placeAfter(arena, path, Math.max(0, count - 1)));
    return { state: names.place(place), kinds: stateKinds(arena, place) };
  };
  const start = stateAt(0);
  const steps = path.arcs.map((arc, at) => ({
    word: arcText(analysis, arc),
    ...moveOf(analysis, arc),
    ...stateAt(at + 1),
    stealthy: at < hidden,
  }));
  const reason = hidden < steps.length && whyUnusable(analysis, placeAfter(arena, path, hidden), path.arcs[hidden]);
  return {
    string: words.map((word) => wordText(analysis, word)).join(" ") || "ε",
    exists,
    stealthy,
    target: exists && [start, ...steps].some(({ kinds }) => kinds.includes("target")),
    alarm: exists && arena.isExposing(end),
    start,
    steps,
    leavesA: missingWord(analysis, words, path),
    leavesStealthy: reason ? { position: hidden + 1, word: steps[hidden].word, reason } : null,
    mustInsert: (stealthy && whyNotWait(analysis, end)) || null,
  };
}

/** The path of an attack string, which is refused unless A has all of it. */
export function requireAttack(analysis: Analysis, text: string): AttackPath {
  const words = parseAttack(analysis.scenario, text);
  const path = followAttack(analysis, words);
  const missing = missingWord(analysis, words, path);
  if (missing)
    throw new InputError(`word ${missing.position} of the attack string, ${missing.word}: ${missing.reason}`);
  return path;
}
