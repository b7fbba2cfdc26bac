// A run in names, a step at a time: what `feint run` prints and the library returns.
import { map, type Observable, Subject } from "rxjs";
import { type Damage, damageOf } from "../../analysis/damage.js";
import { type Values, valuesAt } from "../../analysis/values.js";
import { ACTIONS, type Action, INSERT, isErasure } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Outcome } from "../policies/vocabulary.js";
import type { Control } from "./control.js";
import { type ControlInput, controlInputOf } from "./control-input.js";
import { Loop, type Moment, type Players } from "./loop.js";

/** One event of the plant, all that the attacker did about it, and the state of the loop afterwards. */
export interface Step extends Values {
  /** Step 0 is the start, where the attacker may already insert and enable. */
  readonly step: number;
  /** `null` at the start. */
  readonly event: string | null;
  /** The attacker's reply; `null` at the start and for an unobservable event. */
  readonly action: Action | null;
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
  /** Only where the state is unsafe: the first hazard that it meets; `null` if the scenario names none. */
  readonly hazard?: Damage["hazard"];
  /** Only where the state is unsafe, and damage is a broken requirement: those that this step broke. */
  readonly broken?: Damage["broken"];
}

export interface RunResult {
  readonly outcome: Outcome;
  readonly steps: number;
}

/** Nothing is emitted until `step` or `run` is called. Every stream completes when the run ends. */
export interface RunningLoop {
  /** The observable events that the plant made. */
  readonly realObservation$: Observable<string>;
  /** The events that the supervisor read. */
  readonly corruptedObservation$: Observable<string>;
  /** The control inputs that the supervisor sent. */
  readonly realControl$: Observable<ControlInput>;
  /** The control inputs that the plant received. */
  readonly corruptedControl$: Observable<ControlInput>;
  readonly steps$: Observable<Step>;
  /** Set once the run has ended. */
  readonly result: RunResult | undefined;
  /** Makes the next step, or returns nothing if the run has ended. */
  step(): Step | undefined;
  /** Makes all the steps that are left. */
  run(): RunResult;
}

function describeStep(analysis: Analysis, moments: readonly Moment[], source: number | undefined): Step {
  const { scenario, arena } = analysis;
  const { plant, supervisor } = arena;
  const named = (events: readonly number[]): string[] => events.map((event) => scenario.events.names[event]);
  const last = moments[moments.length - 1];
  const happenings = moments.filter(({ serial }, i) => serial !== moments[i + 1]?.serial);
  const acted = happenings.filter(({ arc }) => arc >= 0);
  const [first] = happenings;
  const { plantState } = last;
  const unsafe = plant.isUnsafe(plantState);
  const arrival =
    source === undefined ? [{ plantState }] : [{ plantState: source }, { plantState, event: first.event }];
  return {
    step: last.steps,
    event: first.event < 0 ? null : scenario.events.names[first.event],
    action: first.arc < 0 ? null : ACTIONS[arena.action(first.arc)],
    inserted: named(acted.filter(({ arc }) => arena.action(arc) === INSERT).map(({ event }) => event)),
    enabled: named(last.enabled.filter((event) => last.sent.disabled.includes(event))),
    read: named(acted.filter(({ arc }) => !isErasure(arena.action(arc))).map(({ event }) => event)),
    state: plant.name(plantState),
    unsafe,
    estimate: arena.estimate(last.place).map((state) => plant.name(state)),
    belief: supervisor.beliefNames(last.supervisorState),
    disabled: named(last.sent.disabled),
    alarm: last.alarm,
    pending: named(last.pending),
    overtaking: named(last.enabled.filter((event) => last.received.overtaking.includes(event))),
    ...valuesAt(analysis, last),
    ...(unsafe && damageOf(analysis, arrival)),
  };
}

/** `watch` is given the last moment of each step, before the step is emitted. */
export function simulation(
  analysis: Analysis,
  players: Players,
  maxSteps: number,
  watch?: (moment: Moment) => void,
): RunningLoop {
  const { names } = analysis.scenario.events;
  const loop = new Loop(analysis, players, maxSteps);
  const steps = new Subject<Step>();
  const asName = map((event: number) => names[event]);
  const asInput = map((control: Control) => controlInputOf(analysis.scenario.events, control));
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
    watch?.(moment);
    steps.next(record);
    if (result) steps.complete();
    return record;
  }

  return {
    realObservation$: loop.realObservation$.pipe(asName),
    corruptedObservation$: loop.corruptedObservation$.pipe(asName),
    realControl$: loop.realControl$.pipe(asInput),
    corruptedControl$: loop.corruptedControl$.pipe(asInput),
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
