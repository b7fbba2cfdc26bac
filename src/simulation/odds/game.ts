// Runs as a Markov decision process over (state of A, true state of the plant). Its player sees the true state.
// The real attacker does not, so the choice nodes that it cannot tell apart share one *decision*.
//
// Enabling needs no search over subsets. The plant draws among all the events that could be permitted, and when it
// draws a disabled or held-back one the player accepts it or has the plant draw again. That gives the same odds as
// permitting the accepted events beforehand. A stalled command stays in the draw: it is late, and not lost.

import { PairTable } from "../../automata/pair-table.js";
import { IntList } from "../../base/arrays.js";
import type { ExplicitAnalysis } from "../../engine/analysis.js";
import { CAN_WAIT } from "../../engine/standings.js";
import { LOSS, type Mdp, MdpBuilder, START, WIN } from "../../mdp/mdp.js";
import { lieLow } from "../policies/lie-low.js";
import { insertArcs, needsPermit, permits, replyArcs, usable } from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import { Points } from "./run-points.js";

// A point's code is one of these, plus 8 times its event if it has one.
const MOVE = 0;
const DRAW = 1;
/** After an unobservable event, only a player that sees the true state can act. */
const GLIMPSE = 2;
const ACCEPT = 3;
const OCCUR = 4;
const REPLY = 5;

const FIRST_POINT = START + 1;
export const NO_DECISION = -1;

/** Damage while keeping to A^ss; damage by any arc; or, under `late-alarm`, an alarm that may come too late. */
export type Aim = "optimal" | "reckless" | "late-alarm";

export class Game {
  readonly mdp: Mdp;
  /** By node. A choice node with NO_DECISION must take its first arc unless the player sees the true state. */
  readonly decision: Int32Array;
  readonly decisionCount: number;
  private readonly points = new Points();
  private readonly decisions = new PairTable();
  private readonly builder = new MdpBuilder();

  constructor(
    private readonly analysis: ExplicitAnalysis,
    private readonly aim: Aim,
  ) {
    const { builder, points } = this;
    const decision = new IntList();
    for (const targets of [[LOSS], [WIN], analysis.arena.plant.initial.map((x) => this.arrive(0, x))]) {
      for (const target of targets) builder.add(target);
      builder.close(false);
      decision.push(NO_DECISION);
    }
    for (let point = 0; point < points.size; point++) {
      analysis.budget.charge("the decision process", point + 1);
      const [state, code] = [points.state(point), points.code(point)];
      const kind = code & 7;
      this.addArcs(state, points.plantState(point), kind, code >> 3);
      builder.close(kind !== DRAW && kind !== OCCUR);
      decision.push(
        kind === MOVE || kind === ACCEPT || kind === REPLY ? this.decisions.intern(state, code) : NO_DECISION,
      );
    }
    this.mdp = builder.build();
    this.decision = decision.view();
    this.decisionCount = this.decisions.size;
  }

  /** The node at which the attacker is about to insert or wait, or has begun to wait; -1 if no run gets there. */
  nodeAt(state: number, plantState: number, waiting: boolean): number {
    const node = waiting ? this.node(state, plantState, DRAW) : this.arrive(state, plantState);
    return node < this.mdp.size ? node : -1;
  }

  /** The plan that takes option `picks[d]` at each decision d, and lies low where no run of the game goes. */
  planOf(picks: Int32Array): Plan {
    const { analysis } = this;
    const fallback = lieLow(analysis);
    const pick = (state: number, code: number): number => picks[this.decisions.intern(state, code)] ?? -1;
    return {
      reply: (state, event) =>
        this.replies(state, event)[pick(state, REPLY + 8 * event)] ?? fallback.reply(state, event),
      move: (state) => this.moves(state)[pick(state, MOVE)] ?? fallback.move(state),
      enable: (state) => permits(analysis, state, (arc) => pick(state, ACCEPT + 8 * analysis.arena.event(arc)) === 1),
    };
  }

  picksOf(plan: Plan): Int32Array {
    return new Int32Array(this.decisionCount).map((_, decision) => {
      const [state, code] = [this.decisions.left[decision], this.decisions.right[decision]];
      if ((code & 7) === ACCEPT) return Number(plan.enable(state).includes(code >> 3));
      const position =
        code === MOVE
          ? this.moves(state).indexOf(plan.move(state))
          : this.replies(state, code >> 3).indexOf(plan.reply(state, code >> 3));
      return Math.max(0, position);
    });
  }

  private allowed(state: number, arcs: number[]): number[] {
    return this.aim === "optimal" ? usable(this.analysis, state, arcs) : arcs;
  }

  private replies(state: number, event: number): number[] {
    return this.allowed(state, replyArcs(this.analysis, state, event));
  }

  private moves(state: number): number[] {
    const { arena } = this.analysis;
    const arcs = this.allowed(state, insertArcs(this.analysis, state));
    const useful = arcs.filter((arc) => this.aim === "late-alarm" || !arena.isExposing(arena.target(arc)));
    return this.aim !== "optimal" || arena.standing(state) === CAN_WAIT ? [WAIT, ...useful] : useful;
  }

  private node(state: number, plantState: number, code: number): number {
    return FIRST_POINT + this.points.intern(state, plantState, code);
  }

  /** Where play goes on when the attacker reaches a state of A. */
  private arrive(state: number, plantState: number): number {
    const { arena, scenario } = this.analysis;
    if (arena.plant.isUnsafe(plantState)) return WIN;
    if (arena.isExposing(state)) return this.aim === "late-alarm" && arena.direct.isNearer(state, 1) ? WIN : LOSS;
    return this.node(state, plantState, scenario.attacker.insert.length > 0 ? MOVE : DRAW);
  }

  /** Where play goes on when the plant has taken an arc. */
  private afterPlant(state: number, plantArc: number, replies: readonly number[]): number {
    const { arena, scenario } = this.analysis;
    const [event, plantState] = [arena.plant.event(plantArc), arena.plant.target(plantArc)];
    if (arena.plant.isUnsafe(plantState)) return WIN;
    if (!scenario.events.observable[event]) return this.node(state, plantState, GLIMPSE);
    return replies.length === 1
      ? this.arrive(arena.target(replies[0]), plantState)
      : this.node(state, plantState, REPLY + 8 * event);
  }

  private addArcs(state: number, plantState: number, kind: number, event: number): void {
    const { builder } = this;
    const { arena } = this.analysis;
    const wait = (): number => this.node(state, plantState, DRAW);
    const follow = (arc: number): number => (arc === WAIT ? wait() : this.arrive(arena.target(arc), plantState));
    if (kind === DRAW || kind === OCCUR) this.addDraw(state, plantState, kind === OCCUR ? event : undefined);
    else if (kind === MOVE) for (const arc of this.moves(state)) builder.add(follow(arc));
    else if (kind === REPLY) for (const arc of this.replies(state, event)) builder.add(follow(arc));
    else {
      builder.add(wait());
      builder.add(kind === GLIMPSE ? this.arrive(state, plantState) : this.node(state, plantState, OCCUR + 8 * event));
    }
  }

  /** The plant's draw among all its arcs or, once a disabled or held-back event is accepted, among those of that event. */
  private addDraw(state: number, plantState: number, accepted: number | undefined): void {
    const { arena, scenario } = this.analysis;
    const { plant } = arena;
    let stuck = true;
    for (const arc of plant.arcs(plantState)) {
      const event = plant.event(arc);
      if (accepted !== undefined && event !== accepted) continue;
      const replies = this.replies(state, event);
      if (replies.length === 0 && scenario.events.observable[event]) continue;
      const optional = accepted === undefined && replies.length > 0 && needsPermit(arena.action(replies[0]));
      const next = optional ? this.node(state, plantState, ACCEPT + 8 * event) : this.afterPlant(state, arc, replies);
      this.builder.add(next, plant.weight(plantState, arc));
      stuck = false;
    }
    if (stuck) this.builder.add(LOSS);
  }
}
