// What an engine is: it closes the loop of a scenario, and the closed loop judges attackers.
import type { Budget } from "../base/budget.js";
import type { SourceLocation } from "../base/errors.js";
import type { Expression } from "../model/expression.js";
import type { Attacker, ProgramScenario, Scenario, SupervisedScenario } from "../scenario/scenario.js";
import type { Arena } from "./arena.js";
import type { ProgramView } from "./program-view.js";
import type { Verdict } from "./verdicts.js";

export const ENGINES = ["auto", "explicit", "symbolic"] as const;
export type EngineChoice = (typeof ENGINES)[number];

/** The sizes of the structures. */
export interface Counts<Count = bigint> {
  /** The size of Y, without the alarm. */
  readonly supervisor: Readonly<Record<"states" | "transitions", Count>>;
  /** The size of A. */
  readonly attack: Readonly<Record<"states" | "transitions" | "targets" | "exposing" | "weaklyExposing", Count>>;
  /** The size of A^ss. */
  readonly stealthy: Readonly<Record<"states" | "transitions" | "targets" | "preempting", Count>>;
}

/** A string of A that shows the verdict. */
export interface Witness {
  /** The initial place at which it starts. */
  readonly start: number;
  readonly arcs: readonly number[];
  /** Whether no shorter one exists. It is false where that is not known. */
  readonly isShortest: boolean;
}

/** Reachability in the plant with no supervisor. An answer is `undefined` if the search reached its work limit. */
export interface OpenLoop {
  reaches(condition: Expression): boolean | undefined;
  canOccur(event: number): boolean | undefined;
}

export interface Deadlock {
  /** The events of a shortest string that leads there. */
  readonly string: readonly number[];
  /** The events that the plant could do there, if the supervisor did not disable them. */
  readonly disabled: readonly number[];
}

/** The closed loop with no attacker in it. Neither its plant nor its supervisor depends on one, so many can share it. */
export interface ClosedLoop {
  readonly scenario: Scenario;
  readonly budget: Budget;
  /** The engine that made it, so that a related scenario can get the same one. To learn what it can do, ask `enumerates`. */
  readonly engine: Exclude<EngineChoice, "auto">;
  /**
   * Whether its analyses list every place of A. An attacker then costs about as much as A has arcs, and `enumerated`
   * and all distances are cheap. Otherwise the cost follows the count of variables, and not the size of A.
   */
  readonly enumerates: boolean;
  /** Judges an attacker. `unsafe` changes what counts as damage, and never the supervisor. */
  attack(attacker: Attacker, unsafe?: Expression): Analysis;
  openLoop(): OpenLoop;
}

/** The closed loop of a plant and a supervisor. */
export interface SupervisedLoop extends ClosedLoop {
  readonly scenario: SupervisedScenario;
  attack(attacker: Attacker, unsafe?: Expression): SupervisedAnalysis;
  /** Whether an observable event ever happens with no attack. */
  occurs(event: number): boolean;
  /**
   * A deadlock that is reachable with no attack. A state that the plant marks is none, unless the supervisor stops the
   * plant there and does not mark it too.
   */
  deadlock(): Deadlock | undefined;
  /** How many initial states synthesis dropped, since no supervisor meets the requirements from them. */
  readonly droppedStarts?: bigint;
}

/** A reachability query: does A have a place that meets `condition` and, if `event` is given, has an arc on it? */
export interface ReachQuestion {
  readonly event?: number;
  readonly condition: Expression;
}

/** What one attacker can do to a closed loop. All but the verdict is computed when first asked for, and kept. */
export interface Analysis {
  readonly loop: ClosedLoop;
  /** The loop's scenario, with this analysis's attacker and damage. */
  readonly scenario: Scenario;
  readonly budget: Budget;
  readonly verdict: Verdict;
  /** Whether no worse verdict is possible. If not, `verdict` is the worst that was shown. `robust` is always exact. */
  readonly isExact: boolean;
  readonly arena: Arena;
  counts(): Counts;
  /** The witness; `robust` has none. Its arcs are numbers of `arena`, and are valid until `arena.tidy()`. */
  findWitness(): Witness | undefined;
  /** A witness that needs less work, and is less often a shortest one. An engine whose witness is cheap lacks it. */
  findQuickWitness?(): Witness | undefined;
  /** The variables that a verdict of robust rests on, if a proof is found that lets all others take any value. */
  variablesOfProof?(): readonly number[] | undefined;
  /** The verdict for the same attacker, with other damage. A is not built again. */
  verdictFor(unsafe: Expression): Verdict;
  /** Whether A reaches a place, with no alarm, at which `event` has an arc and the plant may meet `condition`. */
  reachesStep(event: number, condition: Expression): boolean;
  /**
   * Answers many queries within a work limit, past which an answer is `undefined`. An engine with a cheap `reachesStep`
   * lacks it.
   */
  surveyReach?(questions: readonly ReachQuestion[]): (boolean | undefined)[];
  /** The lines of a PLC program that a verdict of robust rests on, and the components that they keep safe. */
  protectingLines?(): {
    readonly components: readonly string[];
    readonly rules: readonly { readonly text: string; readonly location?: SourceLocation }[];
  };
  /**
   * The same analysis with every place of A listed. If they would not fit, it throws a LimitError at once, which says
   * that `purpose` needs them and ends with `instead`.
   */
  enumerated(purpose: string, instead: string): EnumeratedAnalysis;
  /** Whether all of A, and its counts, take no more than about so many BDD nodes. If so, they are kept. */
  buildsWithin?(nodes: number): boolean;
}

/** What one attacker can do to a plant and its supervisor. */
export interface SupervisedAnalysis extends Analysis {
  readonly loop: SupervisedLoop;
  readonly scenario: SupervisedScenario;
  /** Whether A reaches a place at which the supervisor follows `event`, from a state that may meet `condition`. */
  reachesReading(event: number, condition: Expression): boolean;
  /** The events of a cycle of forced events alone that A reaches, if any. */
  forcedCycle(): readonly number[] | undefined;
}

/** Whether a loop or an analysis is of a supervisor, and not of a PLC program. */
export function isSupervised(loop: ClosedLoop): loop is SupervisedLoop;
export function isSupervised(analysis: Analysis): analysis is SupervisedAnalysis;
export function isSupervised({ scenario }: { readonly scenario: Scenario }): boolean {
  return scenario.program === undefined;
}

/** What one attacker can do to a plant and its PLC programs. */
export interface ProgramAnalysis extends Analysis {
  readonly scenario: ProgramScenario;
  readonly arena: Arena & { readonly program: ProgramView };
}

/** What a run needs of a program's analysis. */
export type ProgramGame = Pick<ProgramAnalysis, "scenario" | "arena">;

export const hasProgram = <T extends Pick<Analysis, "arena">>(analysis: T): analysis is T & ProgramGame =>
  analysis.arena.program !== undefined;

/** An analysis whose arena numbers all places from 0, and keeps those numbers for good. */
export interface EnumeratedAnalysis extends Analysis {
  readonly placeCount: number;
  /** Whether it lists only some of the attacker's moves, as where a program stores a forged number. */
  readonly lacksMoves?: boolean;
}
