// A program's game in the engineer's terms: signals, timers, variables and the lines that assign them.
import { cached } from "../../../base/cached.js";
import { InputError, type SourceLocation } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import type { PlcLoop } from "../../../circuit/plc-loop.js";
import { literalText } from "../../../plc/data-types.js";
import { initialMemory } from "../../../plc/program.js";
import { compileTracedScan } from "../../../plc/scan.js";
import { storedIn } from "../../../scenario/program/values.js";
import { displayOf, type SignalValue, signalValue } from "../../../scenario/program/wired-program.js";
import type { ForgedValues, PlcScan, PlcState, ProgramSurvey, ProgramView, SignalState } from "../../program-view.js";
import type { GameGraph } from "../listing/game.js";
import { FAILED, type Forgery, type State } from "../machine.js";
import { cutOff, endsOf, type Hold, hold } from "../reactions.js";

/** The program's own variables, and what an instance of a block keeps from one scan to the next. */
const shownSlots = cached(({ slice, scenario }: PlcLoop) => {
  const { signals, code } = scenario.program;
  const taken = new Set(signals.map(({ slot }) => slot));
  const lasting = new Set(slice.memory);
  const timerNames = new Set(slice.timers.map(({ name }) => name));
  const variables = slice.slots.filter((slot) => {
    const { name, role, isInBlock } = code.slots[slot];
    if (taken.has(slot) || role === "hidden" || role === "constant") return false;
    return !isInBlock || (lasting.has(slot) && !timerNames.has(name.slice(0, name.lastIndexOf("."))));
  });
  const outputs = signals.flatMap(({ direction, slot }) => (direction === "input" ? [] : slot));
  return { variables, watched: new Set([...variables, ...slice.timers.map(({ output }) => output), ...outputs]) };
});

const tracedScanOf = cached(({ slice }: PlcLoop) => compileTracedScan(slice.body));

export function programViewOf(
  game: () => GameGraph,
  contest: { readonly compromised: readonly number[]; readonly survey: ProgramSurvey; isListed(): boolean },
  honestArc: (place: number) => number,
): ProgramView {
  const { machine, classes } = game();
  const { loop } = machine;
  const { signals, code } = loop.scenario.program;
  const shown = (slot: number, memory: Float64Array): SignalValue =>
    signalValue(displayOf(code.slots[slot].type), memory[slot]);

  function snapshot(state: State, memory: Float64Array, states: readonly SignalState[]): PlcState {
    for (const [slot, { index }] of loop.latchOfSlot) memory[slot] = state[index];
    return {
      plant: machine.plantOf(state).slice(),
      signals: states,
      timers: loop.slice.timers.map(({ name, kind, running, clock, preset: slot, output, longestPreset }) => {
        const preset =
          kind === "STEP" ? Infinity : memory[slot] || (Number.isFinite(longestPreset) ? longestPreset : 0);
        const [isRunning, isOn] = [memory[running] !== 0, memory[output] !== 0];
        const elapsed = isRunning ? memory[clock] : kind === "TON" && isOn ? preset : 0;
        return { name, elapsed, preset, isRunning, output: isOn };
      }),
      variables: shownSlots(loop).variables.map((slot) => ({
        name: code.slots[slot].name,
        value: shown(slot, memory),
      })),
      alarm: code.alarm !== undefined && memory[code.alarm] !== 0,
      memory,
    };
  }

  function state(place: number, before?: PlcState): PlcState {
    const [now, memory] = [game().stateAt(place), before?.memory.slice() ?? initialMemory(code)];
    const states = signals.map(({ direction, slot }, at): SignalState => {
      const truth = machine.truthOf(now, at);
      if (direction !== "output") return { sent: truth, received: before?.signals[at].received ?? truth };
      const latch = loop.latchOfSlot.get(slot);
      if (latch || !before) memory[slot] = latch ? now[latch.index] : truth;
      return { sent: memory[slot], received: truth };
    });
    return snapshot(now, memory, states);
  }

  function scans(arc: number, before?: PlcState): PlcScan[] {
    const stretches = game().scans(arc)?.stretches ?? [];
    if (stretches.length === 0) return [];
    let [now, last] = [game().stateAt(game().source(arc)), state(game().source(arc), before)];
    const scanned = (forgery: Forgery): PlcScan => {
      let assigned = new Map<number, SourceLocation>();
      machine.memory.set(last.memory);
      now = machine.scan(now, forgery, (memory) => {
        assigned = tracedScanOf(loop)(memory);
      });
      const [memory, sent] = [machine.memory.slice(), machine.sent.slice()];
      const lies = sent.map((truth, at) => machine.forged(forgery, at, truth));
      const changes = [...assigned].flatMap(([slot, location]) =>
        shownSlots(loop).watched.has(slot) && !Object.is(memory[slot], last.memory[slot])
          ? { name: code.slots[slot].name, from: shown(slot, last.memory), to: shown(slot, memory), location }
          : [],
      );
      const states = sent.map((truth, at) => ({ sent: truth, received: lies[at] ?? truth }));
      const forgedValues = new Map([...forgery.values].filter(([at]) => lies[at] !== undefined));
      const scan = { ...snapshot(now, memory, states), forgedValues, stored: forgery.stored, changes };
      last = scan;
      return scan;
    };
    return stretches.flatMap(({ forgery, scans }) => Array.from({ length: scans }, () => scanned(forgery)));
  }

  /** The scans under a player's own forgeries. Those of a signal on which nothing depends are left out. */
  function played(place: number, forgedValues: ForgedValues, stored: readonly number[], scans?: number): Hold {
    if (game().isSteady(place)) throw new Error("a scan was asked for where the plant is to move");
    const start = game().stateAt(place);
    const values = [...forgedValues].flatMap(([at, given]): [number, number][] => {
      const [signal, slot] = [signals[at], code.slots[signals[at].slot]];
      if (!contest.compromised.includes(at))
        throw new InputError(`the attacker has not compromised ${quote(signal.name)}`);
      const value = signal.type === "real" ? storedIn(slot, given) : given;
      const { min, max, hasNaN } = loop.forgeableValues(signal);
      const isWhole = signal.type === "real" && signal.direction !== "output" ? true : Number.isInteger(value);
      const bias = signal.direction === "output" ? undefined : signal.limits?.bias;
      const isNear = bias === undefined || Math.abs(value - machine.truthOf(start, at)) <= bias;
      if (isWhole && isNear && (Number.isNaN(value) ? hasNaN : value >= min && value <= max))
        return machine.plc.forger.signals.includes(at) ? [[at, value]] : [];
      const bounds = `from ${literalText(min, slot.type)} to ${literalText(max, slot.type)}`;
      const near = bias === undefined ? "" : `, within ${bias} of the truth`;
      throw new InputError(`the attacker cannot forge ${quote(signal.name)} to ${given}, but only ${bounds}${near}`);
    });
    const written = stored.filter((at) => forgedValues.has(at));
    const held = hold(machine, start, classes.forgery(values, written), scans);
    if (machine.outcome === FAILED) throw machine.fault;
    return held;
  }

  return {
    isSteady: (place) => game().isSteady(place),
    isAlarmed: (place) => game().isAlarmed(place),
    forgedValues: (arc) =>
      game()
        .scans(arc)
        ?.stretches.findLast(({ forgery }) => forgery.values.size > 0)?.forgery.values ?? new Map(),
    ending: (arc) => game().scans(arc)?.ending,
    outrunsTick(arc) {
      const count = (game().scans(arc)?.stretches ?? []).reduce((sum, { scans }) => sum + scans, 0);
      return loop.isTimed && loop.scenario.program.scanMilliseconds !== undefined && count > loop.scansDue.afterTick;
    },
    offeredValues(place, signal) {
      const [start, { type, limits }] = [game().stateAt(place), signals[signal]];
      if (type === "bool") return [0, 1];
      const truth = machine.truthOf(start, signal);
      if (!machine.plc.forger.signals.includes(signal)) return [truth];
      const distinct = classes.at(start).forgeries.flatMap(({ values }) => values.get(signal) ?? []);
      const values = [...new Set([...distinct, ...classes.usualValues(signal)])];
      const near = values.filter((value) => !(Math.abs(value - truth) > (limits?.bias ?? Infinity)));
      return [...Float64Array.from(near).sort()];
    },
    state,
    scans,
    honestArc,
    scanOnce: (place, forgedValues, stored = []) =>
      game().arcsFor(place, [cutOff(played(place, forgedValues, stored, 1))])[0],
    holding: (place, forgedValues, stored = []) => game().arcsFor(place, endsOf(played(place, forgedValues, stored))),
    isSmall: contest.isListed,
    survey: contest.survey,
  };
}
