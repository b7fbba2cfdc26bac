// The concrete semantics: the plant and its PLCs, run on one state at a time. Scans run the compiled program, as
// `replay` does, so a run that is made here is real, whichever method suggested it.
import { range } from "../../base/arrays.js";
import { cached } from "../../base/cached.js";
import { quote } from "../../base/text.js";
import type { AttackedPlc } from "../../circuit/attacked-plc.js";
import { IntervalEvaluator, pointAt, pointValue } from "../../circuit/intervals.js";
import type { PlcLoop } from "../../circuit/plc-loop.js";
import { type Term, totalOperation } from "../../circuit/terms.js";
import { compile } from "../../model/compile.js";
import type { Valuation } from "../../model/model.js";
import { Stepper } from "../../model/stepper.js";
import { literalText } from "../../plc/data-types.js";
import { PlcFault } from "../../plc/operators.js";
import { initialMemory } from "../../plc/program.js";
import { type CompiledScan, compileScan } from "../../plc/scan.js";
import { allStatements } from "../../plc/traversal.js";
import { isWithin } from "../../scenario/program/values.js";
import { drivenValue, type OutputSignal } from "../../scenario/program/wired-program.js";

/** The value of each latch of the loop. A state is never changed once it is made. */
export type State = readonly number[];

/** What the attacker does in one scan. Signals go by their positions in the program's list. */
export interface Forgery {
  readonly values: ReadonlyMap<number, number>;
  /** The forged outputs that are also written to the program's variables. */
  readonly stored: readonly number[];
}

export const HONEST: Forgery = { values: new Map(), stored: [] };

/** How a scan ended. */
export const [QUIET, ALARMED, FAILED] = [0, 1, 2];

export interface PlantStep {
  readonly event: number;
  readonly state: State;
}

export function isSameState(a: State, b: State): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at] && !Object.is(a[at], b[at])) return false;
  return true;
}

const evaluatorOf = cached((term: Term) => new IntervalEvaluator([term]));

/** All that the attackers of one loop share. */
const compiledOf = cached((loop: PlcLoop) => {
  const { latches, slice, scenario, instantHazards } = loop;
  const { code, signals } = scenario.program;
  const statements = allStatements(slice.body).length;
  const wires = signals.map((signal, at) => {
    const { type, initial } = code.slots[signal.slot];
    const sense = signal.direction === "input" ? compile(signal.wire) : undefined;
    const latch = loop.latchOfSlot.get(signal.slot)?.index ?? -1;
    return { at, signal, slot: signal.slot, initial, latch, sense, store: totalOperation("convert", type) };
  });
  return {
    run: compileScan(slice.body),
    stepper: new Stepper(scenario.plant),
    memory: initialMemory(code),
    plant: new Int32Array(scenario.model.variables.length),
    slots: Int32Array.from(latches, ({ slot = -1 }) => slot),
    wires,
    reads: wires.filter(({ signal }) => signal.direction !== "output"),
    outputs: wires.filter(({ signal }) => signal.direction === "output"),
    hazards: [...instantHazards].map(([condition, { index }]) => ({ holds: compile(condition), index })),
    events: range(scenario.program.plantEvents),
    cost: 4 + Math.ceil((statements + 2 * latches.length + 4 * signals.length) / 25),
  };
});

export class Machine {
  readonly loop: PlcLoop;
  readonly initial: State;
  /** The work done so far. A unit takes about as long as making a node of a decision diagram. */
  work = 0;
  /** How the last scan ended, and why, if it failed. */
  outcome = QUIET;
  fault: PlcFault | undefined;
  /** The true value of each signal in the last scan. */
  readonly sent: number[];
  private readonly compiled: ReturnType<typeof compiledOf>;

  constructor(readonly plc: AttackedPlc) {
    this.loop = plc.loop;
    this.compiled = compiledOf(plc.loop);
    this.initial = plc.loop.latches.map(({ initial }) => initial);
    this.sent = this.compiled.wires.map(() => 0);
  }

  /** The program's whole memory, as the last scan left it. */
  get memory(): Float64Array {
    return this.compiled.memory;
  }

  /** The plant's part of a state, in a buffer that the next call of any method may overwrite. */
  plantOf(state: State): Valuation {
    const { plant } = this.compiled;
    for (let at = 0; at < plant.length; at++) plant[at] = state[at];
    return plant;
  }

  /** The true value of an input or a setting, or what the plant last got of an output. */
  truthOf(state: State, signal: number): number {
    const { signal: declared, sense, store, latch, initial } = this.compiled.wires[signal];
    if (sense) return store(sense(this.plantOf(state)));
    if (declared.direction !== "output") return latch < 0 ? initial : state[latch];
    const [index] = declared.driven;
    const variable = this.loop.scenario.model.variables[index];
    return declared.labels?.findIndex((_, at) => drivenValue(declared, variable, at) === state[index]) ?? state[index];
  }

  /** The scans with the same forgery after which a reaction from this state is overdue. */
  scansDue(state: State): number {
    const { afterTick, scansDue } = this.loop;
    return afterTick && state[afterTick.index] === 1 ? scansDue.afterTick : scansDue.otherwise;
  }

  /**
   * The forged value of a signal. It is undefined if the signal is not forged, or if the value lies beyond its `bias`.
   */
  forged({ values }: Forgery, signal: number, truth: number): number | undefined {
    const value = values.get(signal);
    const bias =
      value !== undefined && !this.plc.forger.isRelentless && this.compiled.wires[signal].signal.limits?.bias;
    return typeof bias !== "number" || Math.abs((value as number) - truth) <= bias ? value : undefined;
  }

  /** The value of a term of the loop, in a scan from a state. */
  evaluate(term: Term, state: State, { values, stored }: Forgery): number {
    const { latchOfTerm, forgeries } = this.loop;
    const latch = latchOfTerm.get(term);
    if (latch) return state[latch.index];
    const evaluator = evaluatorOf(this.plc.specialized(term));
    for (const variable of evaluator.variables) {
      const own = latchOfTerm.get(variable);
      const at = own ? -1 : forgeries.findIndex((one) => Object.values(one).includes(variable));
      const flag = variable === forgeries[at]?.isStored ? stored.includes(at) : values.has(at);
      const value = own ? state[own.index] : variable === forgeries[at].value ? (values.get(at) ?? 0) : Number(flag);
      evaluator.set(variable, pointAt(value));
    }
    evaluator.evaluate();
    this.work += evaluator.size;
    return pointValue(evaluator.get(this.plc.specialized(term)));
  }

  /** The state after one scan. If the scan fails, it is the state before. */
  scan(state: State, forgery: Forgery, run: CompiledScan = this.compiled.run): State {
    const { memory, slots, reads, outputs, hazards, cost } = this.compiled;
    const [plant, next, { sent }] = [this.plantOf(state), state.slice(), this];
    const isForging = forgery.values.size > 0;
    this.work += cost;
    for (let at = plant.length; at < slots.length; at++) if (slots[at] >= 0) memory[slots[at]] = state[at];
    for (const { at, slot, sense, store, latch, initial, signal } of reads) {
      const read = sense ? sense(plant) : latch < 0 ? initial : state[latch];
      sent[at] = sense && signal.type !== "bool" ? store(read) : read;
      memory[slot] = (isForging ? this.forged(forgery, at, sent[at]) : undefined) ?? sent[at];
    }
    try {
      run(memory);
      for (let at = plant.length; at < slots.length; at++) if (slots[at] >= 0) next[at] = memory[slots[at]];
      for (const { at, signal, slot, latch, store } of outputs) {
        sent[at] = memory[slot];
        const lie = isForging ? this.forged(forgery, at, sent[at]) : undefined;
        if (lie !== undefined && latch >= 0 && forgery.stored.includes(at)) next[latch] = store(lie);
        this.drive(signal as OutputSignal, lie ?? sent[at], next);
      }
    } catch (error) {
      if (!(error instanceof PlcFault)) throw error;
      [this.outcome, this.fault] = [FAILED, error];
      return state;
    }
    // A forgery of a setting that the program never assigns lasts for this scan alone.
    if (isForging)
      for (const { latch, signal } of reads)
        if (latch >= 0 && signal.direction === "setting" && !signal.isAssigned) next[latch] = state[latch];
    for (const { holds, index } of hazards) if (holds(this.plantOf(next)) === 1) next[index] = 1;
    const { alarm } = this.loop.scenario.program.code;
    this.outcome = alarm !== undefined && memory[alarm] !== 0 ? ALARMED : QUIET;
    return next;
  }

  /** The steps of the plant out of a state, in order of event. */
  steps(state: State, events: readonly number[] = this.compiled.events): PlantStep[] {
    const { stepper, cost } = this.compiled;
    const { tick, operatorSteps } = this.loop.scenario.program;
    const { timers, pulses, afterTick, isTimed, latchOfSlot } = this.loop;
    const [plant, found] = [this.plantOf(state), [] as PlantStep[]];
    this.work += events.length;
    for (const event of events) {
      const count = stepper.steps(plant, event);
      const operator = count > 0 ? operatorSteps.find((one) => one.event === event) : undefined;
      const setting = operator && latchOfSlot.get(operator.slot)?.index;
      if (setting !== undefined && Object.is(state[setting], operator?.value)) continue;
      const [isTick, written] = [event === tick?.event, stepper.written(event)];
      for (let step = 0; step < count; step++) {
        const next = state.slice();
        stepper.apply(step, plant);
        for (const variable of written) [next[variable], plant[variable]] = [plant[variable], state[variable]];
        if (operator && setting !== undefined) next[setting] = operator.value;
        if (afterTick) next[afterTick.index] = Number(isTick);
        if (isTick || !isTimed) for (const { index } of pulses.values()) next[index] = 0;
        for (let at = 0; isTick && tick && at < timers.length; at++) {
          const { running, clock } = timers[at];
          if (state[running.index] !== 0 && state[clock.index] < this.plc.clockLimits[at])
            next[clock.index] += tick.milliseconds;
        }
        found.push({ event, state: next });
        this.work += cost >> 1;
      }
    }
    return found;
  }

  private drive(output: OutputSignal, received: number, next: number[]): void {
    const { model, program } = this.loop.scenario;
    const pulse = output.isPulse ? this.loop.pulses.get(output)?.index : undefined;
    if (pulse !== undefined && received !== 0) next[pulse] = 1;
    const value = pulse === undefined ? received : next[pulse];
    for (const index of output.driven) {
      const variable = model.variables[index];
      next[index] = drivenValue(output, variable, value);
      if (isWithin(variable, next[index])) continue;
      const { type, location } = program.code.slots[output.slot];
      const cause = `the output ${quote(output.name)} becomes ${literalText(value, type)}`;
      throw new PlcFault(`${cause}, which is outside the range of ${quote(variable.name)}`, location);
    }
  }
}
