// Compiles the runs of one strategy into a Markov chain whose nodes are exactly the points at which a run rolls the
// dice. Everything between two rolls is folded into one edge. Linear in the points that the strategy can reach.

import { grown, IntList } from "../../base/arrays.js";
import { cached } from "../../base/cached.js";
import { INSERT, isErasure } from "../../engine/actions.js";
import type { Analysis, ExplicitAnalysis } from "../../engine/analysis.js";
import { fillLottery } from "../loop/dice.js";
import { strategyOf } from "../loop/planner.js";
import { quietOutcome } from "../loop/rules.js";
import { arraysFor } from "../odds/odds.js";
import { Points } from "../odds/run-points.js";
import { needsPermit } from "../policies/moves.js";
import { type Strategy, WAIT } from "../policies/strategy.js";
import { OUTCOMES, type Outcome, type PolicyName } from "../policies/vocabulary.js";
import { suddenEnding } from "./endings.js";
import { type Chain, EDGE, EFFORT, ENABLED, ERASED, INSERTED, NEXT, SHAPE } from "./kernel.js";
import { keepingLastArcs } from "./last-arcs.js";
import { openArcs } from "./open-arcs.js";

// A point's code is one of these, plus 4 times a detail: whether it settles, nothing, the set enabled, the event.
const MOVE = 0;
const ENABLING = 1;
const STEP = 2;
const REPLY = 3;

const ending = (outcome: Outcome): number => ~OUTCOMES.indexOf(outcome);

function shared<T extends Int32Array | Float64Array>(array: T, length: number): T {
  const Kind = array.constructor as new (buffer: SharedArrayBuffer) => T;
  const copy = new Kind(new SharedArrayBuffer(length * array.BYTES_PER_ELEMENT));
  copy.set(array.subarray(0, length));
  return copy;
}

class Compiler {
  private readonly points = new Points();
  private readonly firstSlot = new IntList();
  private readonly edges = new IntList();
  private lottery: { keep: Float64Array; alias: Int32Array } = {
    keep: new Float64Array(16),
    alias: new Int32Array(16),
  };
  /** The effort gathered on the edge under construction. */
  private effort = 0;
  /** By 2 × state + settling: where the insertions that need no roll end, plus 1, and how many they are. */
  private readonly restsAt: Int32Array;
  private readonly forcedCount: Int32Array;
  private readonly strategy: Strategy;
  private readonly suddenEnding: ReturnType<typeof suddenEnding>;
  private readonly openArcs: ReturnType<typeof openArcs>;

  constructor(
    private readonly analysis: ExplicitAnalysis,
    policy: PolicyName,
  ) {
    const playable = { scenario: analysis.scenario, arena: keepingLastArcs(analysis.arena) };
    this.strategy = strategyOf(analysis, policy, playable);
    this.suddenEnding = suddenEnding(analysis.arena, analysis.verdict, policy);
    this.openArcs = openArcs(playable);
    this.restsAt = new Int32Array(2 * analysis.arrays.structure.size);
    this.forcedCount = new Int32Array(2 * analysis.arrays.structure.size);
  }

  compile(): Chain {
    const { points, firstSlot, edges } = this;
    const { initial } = this.analysis.arena.plant;
    this.addNode(initial, (x) => this.arrive(0, x, false));
    for (let point = 0; point < points.size; point++) {
      this.analysis.budget.charge("the chain of runs", point + 1);
      firstSlot.push(edges.length / EDGE);
      this.expand(points.state(point), points.plantState(point), points.code(point));
    }
    const slots = edges.length / EDGE;
    firstSlot.push(slots);
    for (let edge = 0; edge < edges.length; edge += EDGE) {
      const point = edges.items[edge + NEXT];
      if (point < 0) continue;
      const count = firstSlot.items[point + 1] - firstSlot.items[point];
      const stuck = quietOutcome(count, 0, 1);
      edges.items[edge + NEXT] = stuck ? ending(stuck) : firstSlot.items[point];
      edges.items[edge + SHAPE] = 2 * count + Number((points.code(point) & 3) === STEP);
    }
    const { keep, alias } = this.lottery;
    return {
      starts: initial.length,
      edges: shared(edges.items, edges.length),
      keep: shared(keep, slots),
      alias: shared(alias, slots),
    };
  }

  private addNode<T>(
    options: readonly T[],
    follow: (option: T) => number,
    weightOf: (option: T) => number = () => 1,
  ): void {
    const first = this.edges.length / EDGE;
    const needed = first + options.length;
    if (needed > this.lottery.keep.length)
      this.lottery = { keep: grown(this.lottery.keep, needed), alias: grown(this.lottery.alias, needed) };
    fillLottery(this.lottery, first, options.map(weightOf));
    for (const option of options) {
      this.effort = 0;
      const next = follow(option);
      for (let field = 0; field < EDGE; field++)
        this.edges.push(field === NEXT ? next : field === EFFORT ? this.effort : 0);
    }
  }

  private expand(state: number, x: number, code: number): void {
    const { strategy } = this;
    const { plant } = this.analysis.arena;
    const [kind, detail] = [code & 3, code >> 2];
    if (kind === REPLY) this.addNode(strategy.replies(state, detail), (arc) => this.take(arc, x, false));
    else if (kind === ENABLING)
      this.addNode([...strategy.enablings(state).keys()], (set) => this.points.intern(state, x, STEP + 4 * set));
    else if (kind === MOVE) {
      this.addNode(
        strategy.moves(state, detail === 1),
        ({ arc, settling }) => (arc === WAIT ? this.wait(state, x) : this.take(arc, x, settling)),
        ({ weight }) => weight,
      );
    } else {
      const enabled = strategy.enablings(state)[detail];
      this.addNode(
        this.openArcs(state, x, enabled),
        (arc) => this.step(state, arc, code),
        (arc) => plant.weight(x, arc),
      );
    }
  }

  private step(state: number, plantArc: number, code: number): number {
    const { arena, scenario } = this.analysis;
    const [event, x] = [arena.plant.event(plantArc), arena.plant.target(plantArc)];
    if (!scenario.events.observable[event]) return this.ended(state, x) ?? this.points.intern(state, x, code);
    const replies = this.strategy.replies(state, event);
    return replies.length === 1 ? this.take(replies[0], x, false) : this.points.intern(state, x, REPLY + 4 * event);
  }

  private take(arc: number, x: number, settling: boolean): number {
    const { arena } = this.analysis;
    const action = arena.action(arc);
    this.effort +=
      action === INSERT ? INSERTED : (isErasure(action) ? ERASED : 0) + (needsPermit(action) ? ENABLED : 0);
    return this.arrive(arena.target(arc), x, settling);
  }

  private ended(state: number, x: number): number | undefined {
    const number = this.suddenEnding(state, x);
    return number === undefined ? undefined : ~number;
  }

  private arrive(from: number, x: number, wasSettling: boolean): number {
    const early = this.ended(from, x);
    if (early !== undefined) return early;
    const key = 2 * from + Number(wasSettling);
    if (this.restsAt[key] === 0) this.followForced(key);
    this.effort += INSERTED * this.forcedCount[key];
    const [state, settling] = [(this.restsAt[key] - 1) >> 1, (this.restsAt[key] - 1) & 1];
    const rolls = !this.strategy.plan && this.strategy.moves(state, settling === 1).length > 1;
    return this.ended(state, x) ?? (rolls ? this.points.intern(state, x, MOVE + 4 * settling) : this.wait(state, x));
  }

  private followForced(first: number): void {
    const { restsAt, forcedCount } = this;
    const path: number[] = [];
    let key = first;
    while (restsAt[key] === 0) {
      const moves = this.strategy.moves(key >> 1, (key & 1) === 1);
      if (moves.length > 1 || moves[0].arc === WAIT) restsAt[key] = key + 1;
      else {
        path.push(key);
        key = 2 * this.analysis.arena.target(moves[0].arc) + Number(moves[0].settling);
      }
    }
    path.forEach((passed, at) => {
      restsAt[passed] = restsAt[key];
      forcedCount[passed] = forcedCount[key] + path.length - at;
    });
  }

  private wait(state: number, x: number): number {
    // Every arc comes by here, and a plan would work out its one choice each time, only to have it counted.
    const rolls = !this.strategy.plan && this.strategy.enablings(state).length > 1;
    return this.points.intern(state, x, rolls ? ENABLING : STEP);
  }
}

const compiled = cached((_: Analysis) => new Map<PolicyName, Chain>());

/** Its arrays are in shared memory, so threads read them without a copy. */
export function chainOf(analysis: Analysis, policy: PolicyName): Chain {
  const explicit = arraysFor(analysis, policy);
  const chain = compiled(analysis).get(policy) ?? new Compiler(explicit, policy).compile();
  compiled(analysis).set(policy, chain);
  return chain;
}
