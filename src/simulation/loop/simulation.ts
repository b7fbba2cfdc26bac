// A run with named events and states, one step at a time: what `feint run` prints and the library returns.
import { EMPTY, map, type Observable, Subject } from "rxjs";
import { type Damage, damageOf } from "../../analysis/damage.js";
import { moveOf } from "../../analysis/summary.js";
import { type TraceStep, valuesAt } from "../../analysis/values.js";
import { ACTIONS, INSERT, REPLACE } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import { type Remaining, readingOf } from "../../engine/arena.js";
import { namesOf } from "../../scenario/scenario.js";
import type { Outcome } from "../policies/vocabulary.js";
import { type Control, type ControlInput, controlInputOf } from "./control.js";
import { Loop, type Moment, type Players } from "./loop.js";
import { type Cycle, namedScan, type Signals, signalsAt } from "./signals.js";

/** One event of the plant, all that the attacker did about it, the state of the loop afterwards, and any damage. */
export interface Step extends TraceStep, Partial<Damage> {
  /** The step's number. Step 0 is the start, where the attacker may already insert and enable. */
  readonly step: number;
  readonly inserted: readonly string[];
  /** The disabled events that the attacker then permits. */
  readonly enabled: readonly string[];
  /** What the supervisor read. */
  readonly read: readonly string[];
  /** The plant's true state. */
  readonly state: string;
  readonly unsafe: boolean;
  /** The states that the attacker knows the plant may be in. */
  readonly estimate: readonly string[];
  /** The states that the supervisor believes it may be in; none once the alarm is raised. */
  readonly belief: readonly string[];
  /** The events that the supervisor disables. */
  readonly disabled: readonly string[];
  readonly alarm: boolean;
  /** The forced commands that are pending. */
  readonly pending: readonly string[];
  /** The events that the attacker lets come before those, by stalling them. */
  readonly overtaking: readonly string[];
  /** The events that the attacker then holds back. It is there only if the attacker has `disable`. */
  readonly held?: readonly string[];
  /** What is left of the attacker's `budget` and `burst`. It is there only if it has either, and not at the alarm. */
  readonly remaining?: Remaining;
  /** The scans of the PLC's reaction, if the scenario has a program. The lists of events are then empty. */
  readonly cycles?: readonly Cycle[];
}

export interface RunResult {
  readonly outcome: Outcome;
  readonly steps: number;
}

/** One run. Nothing is emitted until `step` or `run` is called, and every stream completes when the run ends. */
export interface RunningLoop {
  /** The observable events that the plant made. */
  readonly realObservation$: Observable<string>;
  /** The events that the supervisor read. This and the next two are empty with a program. */
  readonly corruptedObservation$: Observable<string>;
  /** The control inputs that the supervisor sent. */
  readonly realControl$: Observable<ControlInput>;
  /** The control inputs that the plant received. */
  readonly corruptedControl$: Observable<ControlInput>;
  /** What the plant gave a program's inputs, in each scan. This and the next three are empty without a program. */
  readonly realInputs$: Observable<Signals>;
  /** What the program read of them. */
  readonly corruptedInputs$: Observable<Signals>;
  /** What the program gave its outputs. */
  readonly realOutputs$: Observable<Signals>;
  /** What the plant received of them. */
  readonly corruptedOutputs$: Observable<Signals>;
  readonly steps$: Observable<Step>;
  /** How the run ended, once it has. */
  readonly result: RunResult | undefined;
  /** Makes the next step, or returns nothing if the run has ended. */
  step(): Step | undefined;
  /** Makes all the steps that are left. */
  run(): RunResult;
}

/** The last moment of each happening, at which its arc is known. */
export const happeningsIn = (moments: readonly Moment[]): Moment[] =>
  moments.filter(({ serial }, at) => serial !== moments[at + 1]?.serial);

function describeStep(analysis: Analysis, moments: readonly Moment[], source: number | undefined): Step {
  const { scenario, arena } = analysis;
  const { plant, supervisor } = arena;
  const named = (events: readonly number[]): string[] => namesOf(scenario.events, events);
  const last = moments[moments.length - 1];
  const happenings = happeningsIn(moments);
  const { program, attacker } = scenario;
  const acted = program ? [] : happenings.filter(({ arc }) => arc >= 0);
  const [first] = happenings;
  const { plantState } = last;
  const unsafe = plant.isUnsafe(plantState);
  const arrival =
    source === undefined ? [{ plantState }] : [{ plantState: source }, { plantState, event: first.event }];
  return {
    step: last.steps,
    event: first.event < 0 ? null : scenario.events.names[first.event],
    action: first.arc < 0 ? null : ACTIONS[arena.action(first.arc)],
    ...(first.arc >= 0 && arena.action(first.arc) === REPLACE && { with: moveOf(analysis, first.arc).with }),
    inserted: named(acted.filter(({ arc }) => arena.action(arc) === INSERT).map(({ event }) => event)),
    enabled: named(last.enabled.filter((event) => last.sent.disabled.includes(event))),
    read: named(acted.flatMap(({ arc }) => readingOf(arena, arc) ?? [])),
    state: plant.name(plantState),
    unsafe,
    estimate: arena.estimate(last.place).map((state) => plant.name(state)),
    belief: supervisor.beliefNames(last.supervisorState),
    disabled: named(last.sent.disabled),
    alarm: last.alarm,
    pending: named(last.pending),
    overtaking: named(last.enabled.filter((event) => last.received.overtaking.includes(event))),
    ...(attacker.disable && { held: named(last.held) }),
    ...(Object.keys(last.remaining).length > 0 && { remaining: last.remaining }),
    ...(program && {
      cycles: happenings.flatMap(({ scans = [] }) => scans.map((each) => namedScan(program, each))),
    }),
    ...valuesAt(analysis, last),
    ...(unsafe && damageOf(analysis, arrival)),
  };
}

/** Sets up one run. `watch` is given the moments of each step, before the step is emitted. */
export function simulation(
  analysis: Analysis,
  players: Players,
  maxSteps: number,
  watch?: (moments: readonly Moment[]) => void,
): RunningLoop {
  const { events, program } = analysis.scenario;
  const loop = new Loop(analysis, players, maxSteps);
  const steps = new Subject<Step>();
  let result: RunResult | undefined;
  /** The plant's state after the last step. */
  let source: number | undefined;

  function step(): Step | undefined {
    if (result) return undefined;
    let moment = source === undefined ? loop.moment() : loop.advance();
    const moments = [moment];
    while (moment.outcome === undefined && moment.phase !== "waiting") {
      moment = loop.advance();
      moments.push(moment);
    }
    if (moment.outcome) result = { outcome: moment.outcome, steps: moment.steps };
    const record = describeStep(analysis, moments, source);
    source = moment.plantState;
    watch?.(moments);
    steps.next(record);
    if (result) steps.complete();
    return record;
  }

  const asName = map((event: number) => events.names[event]);
  const asInput = map((control: Control) => controlInputOf(events, control));
  const signals$ = (direction: "input" | "output", end: "sent" | "received"): Observable<Signals> =>
    program ? loop.scans$.pipe(map((scan) => signalsAt(program, scan, direction, end))) : EMPTY;
  return {
    realObservation$: loop.realObservation$.pipe(asName),
    corruptedObservation$: loop.corruptedObservation$.pipe(asName),
    realControl$: loop.realControl$.pipe(asInput),
    corruptedControl$: loop.corruptedControl$.pipe(asInput),
    realInputs$: signals$("input", "sent"),
    corruptedInputs$: signals$("input", "received"),
    realOutputs$: signals$("output", "sent"),
    corruptedOutputs$: signals$("output", "received"),
    steps$: steps.asObservable(),
    get result() {
      return result;
    },
    step,
    run() {
      while (!result) step();
      return result;
    },
  };
}
