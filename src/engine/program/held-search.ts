// The search for the simplest attacks: those that hold one forgery from start to end. They are often long, so it keeps
// only the states in which some latch makes a change that it has not made before (novelty search, after Lipovetzky and
// Geffner). Its cost is then the sum of the latches' ranges, and not their product. If that finds nothing, novelty is
// judged apart for each valuation of the goal's latches, and then of the outputs too. It may miss an attack, and proves
// nothing.

import { range } from "../../base/arrays.js";
import { subterms } from "../../circuit/terms.js";
import type { ConcreteLoop } from "./forgery-classes.js";
import { ALARMED, FAILED, type Forgery, HONEST, type Machine, type PlantStep, QUIET, type State } from "./machine.js";
import type { GameQuestion, Goal, ProgramAttack } from "./question.js";
import { cutOff, endsOf, type Hold, hold, type PlcReaction, type Run } from "./reactions.js";

/** With more free inputs than this, the search changes only those that the abstraction keeps. */
const FEW_INPUTS = 12;
const FEW_SIGNALS = 3;

function mixed(hash: number, value: number): number {
  const product = Math.imul(hash ^ value ^ ((value % 1) * 2 ** 24), 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) + 1;
}

interface Node {
  readonly reaction: PlcReaction;
  readonly step?: PlantStep;
  readonly before?: Node;
}

function runTo(last: Node): Run {
  const nodes: Node[] = [];
  for (let node: Node | undefined = last; node; node = node.before) nodes.push(node);
  nodes.reverse();
  return { reactions: nodes.map(({ reaction }) => reaction), steps: nodes.flatMap(({ step }) => step ?? []) };
}

/** The breadth-first search under one forgery. */
class Strand {
  hasMetOverdue = false;
  private readonly queue: (Node | undefined)[] = [];
  private next = -1;
  /** A hash of each change so far. Two that collide only lose a state. */
  private readonly seen = new Set<number>();

  constructor(
    private readonly concrete: ConcreteLoop,
    readonly forgery: Forgery,
    private readonly question: GameQuestion,
    private readonly context: readonly number[],
  ) {}

  get isDone(): boolean {
    return this.next === this.queue.length;
  }

  /** Tries the steps from one more state. It gives the node at which the goal is met, if it gets there. */
  advance(events: readonly number[]): Node | undefined {
    const { machine } = this.concrete;
    if (this.next++ < 0) return this.react(machine.initial);
    const before = this.queue[this.next - 1] as Node;
    this.queue[this.next - 1] = undefined;
    for (const step of machine.steps(before.reaction.end, events)) {
      const found = this.react(step.state, step, before);
      if (found) return found;
    }
    return undefined;
  }

  private react(start: State, step?: PlantStep, before?: Node): Node | undefined {
    const { machine } = this.concrete;
    const { goal, caution } = this.question;
    const held = hold(machine, start, this.concrete.classes.withinBias(this.forgery, start));
    const scans = goal.when === "scan" ? scansToGoal(machine, start, held, goal) : 0;
    if (scans > 0) return { reaction: cutOff(held, scans), step, before };
    for (const reaction of endsOf(held)) {
      this.hasMetOverdue ||= reaction.ending === "overdue";
      const mayGoOn = caution === "none" || !reaction.isAlarmed;
      const isGoal = goal.when === "end" && goal.holds(machine, reaction.end, QUIET);
      if (isGoal && (mayGoOn || caution !== "stealthy")) return { reaction, step, before };
      if (mayGoOn && this.isNovel(reaction.end, before?.reaction.end)) this.queue.push({ reaction, step, before });
    }
    return undefined;
  }

  private isNovel(state: State, earlier?: State): boolean {
    if (!earlier) return true;
    const [seen, context] = [this.seen, this.context.reduce((hash, latch) => mixed(hash, state[latch]), 1)];
    const before = seen.size;
    for (let at = 0; at < state.length; at++)
      if (state[at] !== earlier[at]) seen.add(mixed(mixed(mixed(context, at), earlier[at]), state[at]) >> 1);
    return seen.size > before;
  }
}

/** The count of a hold's scans up to the first that meets a goal, or 0. */
export function scansToGoal(machine: Machine, start: State, held: Hold, goal: Goal): number {
  const { states, firstAlarm, hasFailed, forgery } = held;
  const outcome = (scans: number): number =>
    hasFailed && scans === states.length ? FAILED : scans === firstAlarm ? ALARMED : QUIET;
  const meetsGoal = (state: State, at: number): boolean =>
    goal.holds(machine, state, outcome(at + 1), { before: states[at - 1] ?? start, forgery });
  return 1 + states.findIndex(meetsGoal);
}

/** The forgeries to hold: none, each number frozen at its first value, one from each class, and the extremes. */
function candidates({ machine, classes }: ConcreteLoop): Forgery[] {
  const { signals, values, isRelentless } = machine.plc.forger;
  if (values) return [classes.forgery(values)];
  const declared = machine.loop.scenario.program.signals;
  const numbers = signals.filter((at) => declared[at].type !== "bool");
  const switches = signals.filter((at) => declared[at].type === "bool");
  /** Each of some signals with each of its values. */
  const pairs = (some: readonly number[], valuesOf: (at: number) => readonly number[]): [number, number][] =>
    some.flatMap((at) => valuesOf(at).map((value): [number, number] => [at, value]));
  const isForgeable = ([at, value]: [number, number]): boolean =>
    machine.plc.forgeryEncoding(at).encode(value) !== undefined;
  const alone = (entries: [number, number][]): Forgery[] => entries.map((one) => classes.forgery([one]));
  const frozen = pairs(numbers, (at) => [machine.truthOf(machine.initial, at)]).filter(isForgeable);
  const suggested = pairs(numbers, (at) => declared[at].suggested).filter(isForgeable);

  // Every signal at its least value, or at its greatest. With a few signals, every mix of the two.
  const isFew = signals.length <= FEW_SIGNALS;
  const extreme = (mix: number): Forgery =>
    classes.forgery(signals.map((at, bit) => [at, classes.extremes(at)[(mix >> (isFew ? bit : 0)) & 1]]));
  const extremes = range(isFew ? 2 ** signals.length : 2)
    .reverse()
    .map(extreme);
  if (isRelentless) return extremes;
  const all = [
    HONEST,
    ...alone([...suggested, ...frozen]),
    classes.forgery(frozen),
    ...alone(pairs(switches, () => [0, 1])),
    ...classes.at(machine.initial).forgeries,
    ...alone(pairs(numbers, (at) => classes.usualValues(at))),
    ...extremes,
  ];
  return [...new Set(all)];
}

export class HeldSearch {
  /** Whether any reaction so far was still changing when its scans were due. */
  hasMetOverdue = false;
  private strands: Strand[] = [];
  private passes = 0;
  /** The forgeries that have given an attack. */
  private readonly spent = new Set<Forgery>();
  private work = 0;

  constructor(
    private readonly concrete: ConcreteLoop,
    private readonly question: GameQuestion,
  ) {}

  /**
   * Resumes the search, until its total work passes `allowance`. The forgeries take turns, so that the first attack
   * found is among the shortest. `matters` tells which free inputs to change, if there are many.
   */
  advance(allowance: number, matters: (latch: number) => boolean): ProgramAttack | undefined {
    const { machine } = this.concrete;
    const { model, program } = machine.loop.scenario;
    const start = machine.work - this.work;
    const inputs = new Set(model.events.flatMap(({ sets }) => sets?.variable ?? []));
    const events = range(program.plantEvents).filter((event) => {
      const { sets } = model.events[event];
      return !sets || inputs.size <= FEW_INPUTS || matters(sets.variable);
    });
    // The later passes seldom find anything, so they get less.
    while (this.work * (this.passes > 1 ? 3 : 1) <= allowance && (this.strands.length > 0 || this.startPass())) {
      for (const strand of this.strands) {
        const found = strand.advance(events);
        this.hasMetOverdue ||= strand.hasMetOverdue;
        if (!found) continue;
        this.strands = this.strands.filter((other) => other !== strand && !other.isDone);
        this.spent.add(strand.forgery);
        return { run: runTo(found), isShortest: false, held: strand.forgery };
      }
      this.strands = this.strands.filter(({ isDone }) => !isDone);
      this.work = machine.work - start;
    }
    return undefined;
  }

  /** Restarts the search with a finer test of novelty. It returns false after the finest. */
  private startPass(): boolean {
    const { concrete, question } = this;
    const { latchOfTerm, scenario } = concrete.machine.loop;
    const goal = subterms([question.goal.term]).flatMap((term) => latchOfTerm.get(term)?.index ?? []);
    const driven = scenario.program.signals.flatMap((signal) => (signal.direction === "output" ? signal.driven : []));
    const context = [[], goal, [...goal, ...driven]][this.passes++];
    const forgeries = context ? candidates(concrete).filter((forgery) => !this.spent.has(forgery)) : [];
    this.strands = forgeries.map((forgery) => new Strand(concrete, forgery, question, context));
    return forgeries.length > 0;
  }
}

/** An attack with the same steps of the plant, which starts to forge as late as a binary search finds that it can. */
export function startingLate(concrete: ConcreteLoop, { goal, caution }: GameQuestion, run: Run, held: Forgery): Run {
  const { machine } = concrete;
  function replayed(honest: number): Run | undefined {
    const [reactions, steps]: [PlcReaction[], PlantStep[]] = [[], []];
    for (let start = machine.initial; ; start = steps[steps.length - 1].state) {
      const forgery = reactions.length < honest ? HONEST : concrete.classes.withinBias(held, start);
      const [reaction] = endsOf(hold(machine, start, forgery));
      if (!reaction) return undefined;
      reactions.push(reaction);
      if (goal.holds(machine, reaction.end, QUIET)) return { reactions, steps };
      const event = run.steps[steps.length]?.event;
      const [step] =
        event === undefined || (caution !== "none" && reaction.isAlarmed) ? [] : machine.steps(reaction.end, [event]);
      if (!step) return undefined;
      steps.push(step);
    }
  }
  let [best, low, high] = [run, 0, run.reactions.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    const tried = replayed(middle);
    [best, low, high] = tried ? [tried, middle, high] : [best, low, middle];
  }
  return best;
}
