// Compiles the runs of one strategy into a Markov chain whose nodes are exactly the points at which a run rolls the
// dice. Everything between two rolls is folded into one edge. Linear in the points that the strategy can reach.
import { grown, IntList } from "../../base/arrays.js";
import { cached } from "../../base/cached.js";
import { INSERT, isErasure, REPLACE } from "../../engine/actions.js";
import type { Analysis, EnumeratedAnalysis } from "../../engine/analysis.js";
import { type AliasTable, fillAliasTable } from "../loop/dice.js";
import { strategyOf } from "../loop/planner.js";
import { quietOutcome } from "../loop/rules.js";
import { enumeratedFor } from "../odds/odds.js";
import { allStarts, RunPoints } from "../odds/run-points.js";
import { insertionsBy, needsPermit, plantStateAt } from "../policies/moves.js";
import { type Strategy, WAIT } from "../policies/strategy.js";
import { OUTCOMES, type Outcome, type PolicyName } from "../policies/vocabulary.js";
import { type ArenaRules, arenaRules } from "./arena-rules.js";
import { type Chain, EDGE, EFFORT, ENABLED, ERASED, INSERTED, NEXT, REPLACED, SHAPE } from "./kernel.js";

// A point's code is its kind plus 4 times a detail. The detail of MOVE is 1 if the attacker is finishing, that of STEP
// is the index of the set of events enabled, and that of REPLY is the event.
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
  private readonly points = new RunPoints();
  private readonly firstSlot = new IntList();
  private readonly edges = new IntList();
  private aliasTable: AliasTable = { keep: new Float64Array(16), alias: new Int32Array(16) };
  /** The effort gathered on the edge under construction. */
  private effort = 0;
  /** By the key 2 × place + finishing: 1 + the key reached by the insertions that need no roll, and their count. */
  private readonly restsAt: Int32Array;
  private readonly forcedCount: Int32Array;
  private readonly strategy: Strategy;
  private readonly rules: ArenaRules;

  constructor(
    private readonly analysis: EnumeratedAnalysis,
    policy: PolicyName,
  ) {
    this.rules = arenaRules(analysis, policy, analysis.arena);
    this.strategy = strategyOf(analysis, policy, this.rules);
    this.restsAt = new Int32Array(2 * analysis.placeCount);
    this.forcedCount = new Int32Array(2 * analysis.placeCount);
  }

  compile(): Chain {
    const { points, firstSlot, edges } = this;
    const starts = allStarts(this.analysis);
    this.addNode(starts, ({ place, plantState }) => this.arrive(place, plantState, false));
    for (let point = 0; point < points.size; point++) {
      this.analysis.budget.charge("the chain of runs", point + 1);
      firstSlot.push(edges.length / EDGE);
      this.expand(points.place(point), points.plantState(point), points.code(point));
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
    const { keep, alias } = this.aliasTable;
    return {
      starts: starts.length,
      edges: shared(edges.items, edges.length),
      keep: shared(keep, slots),
      alias: shared(alias, slots),
    };
  }

  private addNode<T>(options: readonly T[], follow: (option: T) => number, weightOf = (_: T) => 1): void {
    const first = this.edges.length / EDGE;
    const needed = first + options.length;
    if (needed > this.aliasTable.keep.length)
      this.aliasTable = { keep: grown(this.aliasTable.keep, needed), alias: grown(this.aliasTable.alias, needed) };
    fillAliasTable(this.aliasTable, first, options.map(weightOf));
    for (const option of options) {
      this.effort = 0;
      const next = follow(option);
      for (let field = 0; field < EDGE; field++)
        this.edges.push(field === NEXT ? next : field === EFFORT ? this.effort : 0);
    }
  }

  private expand(place: number, plantState: number, code: number): void {
    const { strategy } = this;
    const { plant } = this.analysis.arena;
    const [kind, detail] = [code & 3, code >> 2];
    if (kind === REPLY) this.addNode(strategy.replies(place, detail), (arc) => this.take(arc, plantState, false));
    else if (kind === ENABLING)
      this.addNode([...strategy.enablings(place).keys()], (set) =>
        this.points.intern(place, plantState, STEP + 4 * set),
      );
    else if (kind === MOVE) {
      this.addNode(
        strategy.moves(place, detail === 1),
        ({ arc, finishing }) => (arc === WAIT ? this.wait(place, plantState) : this.take(arc, plantState, finishing)),
        ({ weight }) => weight,
      );
    } else {
      const enabled = strategy.enablings(place)[detail];
      this.addNode(
        this.rules.openArcs(place, plantState, enabled),
        (arc) => this.step(place, arc, code),
        (arc) => plant.weight(plantState, arc),
      );
    }
  }

  private step(place: number, plantArc: number, code: number): number {
    const { arena, scenario } = this.analysis;
    const [event, plantState] = [arena.plant.event(plantArc), arena.plant.target(plantArc)];
    if (arena.program) return this.arrive(plantState, plantState, false);
    if (!scenario.events.observable[event])
      return this.ended(place, plantState) ?? this.points.intern(place, plantState, code);
    const replies = this.strategy.replies(place, event);
    return replies.length === 1
      ? this.take(replies[0], plantState, false)
      : this.points.intern(place, plantState, REPLY + 4 * event);
  }

  private take(arc: number, plantState: number, finishing: boolean): number {
    const { arena } = this.analysis;
    const action = arena.action(arc);
    this.effort +=
      action === INSERT
        ? INSERTED * insertionsBy(arena, arc)
        : (isErasure(action) ? ERASED : 0) + (needsPermit(action) ? ENABLED : 0) + (action === REPLACE ? REPLACED : 0);
    return this.arrive(arena.target(arc), plantState, finishing);
  }

  private ended(place: number, plantState: number): number | undefined {
    const number = this.rules.ending(place, plantState);
    return number === undefined ? undefined : ~number;
  }

  private arrive(from: number, before: number, wasFinishing: boolean): number {
    const early = this.ended(from, plantStateAt(this.analysis, from, before));
    if (early !== undefined) return early;
    const key = 2 * from + Number(wasFinishing);
    if (this.restsAt[key] === 0) this.followForced(key);
    this.effort += INSERTED * this.forcedCount[key];
    const [place, finishing] = [(this.restsAt[key] - 1) >> 1, (this.restsAt[key] - 1) & 1];
    const plantState = plantStateAt(this.analysis, place, before);
    const rolls = !this.strategy.plan && this.strategy.moves(place, finishing === 1).length > 1;
    return (
      this.ended(place, plantState) ??
      (rolls ? this.points.intern(place, plantState, MOVE + 4 * finishing) : this.wait(place, plantState))
    );
  }

  private followForced(first: number): void {
    const { restsAt, forcedCount } = this;
    const { arena } = this.analysis;
    const path: { readonly key: number; readonly arc: number }[] = [];
    let key = first;
    while (restsAt[key] === 0) {
      const moves = this.strategy.moves(key >> 1, (key & 1) === 1);
      if (moves.length > 1 || moves[0].arc === WAIT) restsAt[key] = key + 1;
      else {
        path.push({ key, arc: moves[0].arc });
        key = 2 * arena.target(moves[0].arc) + Number(moves[0].finishing);
      }
    }
    for (const passed of path.reverse()) {
      restsAt[passed.key] = restsAt[key];
      forcedCount[passed.key] = forcedCount[key] + insertionsBy(arena, passed.arc);
      key = passed.key;
    }
  }

  private wait(place: number, plantState: number): number {
    // A plan never rolls here. Testing that first saves computing its move for every arc.
    const rolls = !this.strategy.plan && this.strategy.enablings(place).length > 1;
    return this.points.intern(place, plantState, rolls ? ENABLING : STEP);
  }
}

const compiled = cached((_: Analysis) => new Map<PolicyName, Chain>());

/** The chain of a policy. Its arrays are in shared memory, so threads read them without a copy. */
export function chainOf(analysis: Analysis, policy: PolicyName): Chain {
  const enumerated = enumeratedFor(analysis, policy);
  const chain = compiled(analysis).get(policy) ?? new Compiler(enumerated, policy).compile();
  compiled(analysis).set(policy, chain);
  return chain;
}
