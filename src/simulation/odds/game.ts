// Runs as a Markov decision process over (place of A, true state of the plant). Its player sees the true state.
// The real attacker does not, so the choice nodes that it cannot tell apart share one *decision*.
//
// Enabling needs no search over subsets. The plant draws among all the events that could be permitted, and when it
// draws one that the attacker controls, the player accepts it or has the plant draw again. That gives the same odds as
// permitting the accepted events beforehand, and holding the others back. A stalled command stays in the draw: it is late, and not lost.

import { PairTable } from "../../automata/pair-table.js";
import { IntList } from "../../base/arrays.js";
import type { EnumeratedAnalysis } from "../../engine/analysis.js";
import { CAN_WAIT } from "../../engine/arena.js";
import type { TimedMdp } from "../../mdp/horizon.js";
import { LOSS, MdpBuilder, START, WIN } from "../../mdp/mdp.js";
import { lieLow } from "../policies/lie-low.js";
import {
  canStayHidden,
  hasInsertions,
  heldUnless,
  holdableArcs,
  insertArcs,
  isLateAlarm,
  isReacting,
  needsPermit,
  permittedIf,
  plantStateAt,
  replyArcs,
  usable,
} from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import { allStarts, RunPoints } from "./run-points.js";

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
  readonly mdp: TimedMdp;
  /** The decision of each node. A choice node with NO_DECISION must take its first arc unless the player sees the true state. */
  readonly decision: Int32Array;
  readonly decisionCount: number;
  /** Whether seeing the true state gives the player nothing: no event is hidden from it, and each decision is one node. */
  readonly isObserved: boolean;
  private readonly points = new RunPoints();
  private readonly decisions = new PairTable();
  private readonly builder = new MdpBuilder();

  constructor(
    private readonly analysis: EnumeratedAnalysis,
    private readonly aim: Aim,
  ) {
    const { builder, points } = this;
    const decision = new IntList();
    const starts =
      aim === "optimal" && !canStayHidden(analysis)
        ? [LOSS]
        : allStarts(analysis).map(({ place, plantState }) => this.arrive(place, plantState));
    for (const targets of [[LOSS], [WIN], starts]) {
      for (const target of targets) builder.add(target);
      builder.close(false);
      decision.push(NO_DECISION);
    }
    for (let point = 0; point < points.size; point++) {
      analysis.budget.charge("the decision process", point + 1);
      const [place, code] = [points.place(point), points.code(point)];
      const kind = code & 7;
      this.addArcs(place, points.plantState(point), kind, code >> 3);
      builder.close(kind !== DRAW && kind !== OCCUR);
      decision.push(
        kind === MOVE || kind === ACCEPT || kind === REPLY ? this.decisions.intern(place, code) : NO_DECISION,
      );
    }
    const mdp = builder.build();
    const kinds = new Uint8Array(mdp.size).map((_, node) =>
      node < FIRST_POINT ? DRAW : points.code(node - FIRST_POINT) & 7,
    );
    this.mdp = { ...mdp, isOffer: kinds.map((kind) => Number(kind === ACCEPT)) };
    this.decision = decision.view();
    this.decisionCount = this.decisions.size;
    const deciding = this.decision.filter((one) => one !== NO_DECISION).length;
    this.isObserved = deciding === this.decisionCount && !kinds.includes(GLIMPSE);
  }

  /** The node at which the attacker is about to insert or wait, or has begun to wait; -1 if no run gets there. */
  nodeAt(place: number, plantState: number, waiting: boolean): number {
    const node = waiting ? this.node(place, plantState, DRAW) : this.arrive(place, plantState);
    return node < this.mdp.size ? node : -1;
  }

  /** The plan that takes option `choices[d]` at each decision d, and lies low where no run of the game goes. */
  planOf(choices: Int32Array): Plan {
    const { analysis } = this;
    const fallback = lieLow(analysis);
    const choiceAt = (place: number, code: number): number => choices[this.decisions.intern(place, code)] ?? -1;
    return {
      reply: (place, event) =>
        this.replies(place, event)[choiceAt(place, REPLY + 8 * event)] ?? fallback.reply(place, event),
      move: (place) => this.moves(place)[choiceAt(place, MOVE)] ?? fallback.move(place),
      enable(place) {
        const choiceFor = (arc: number): number => choiceAt(place, ACCEPT + 8 * analysis.arena.event(arc));
        const unplanned = fallback.enable(place);
        const isLetThrough = (arc: number): boolean =>
          choiceFor(arc) < 0 ? !unplanned.includes(analysis.arena.event(arc)) : choiceFor(arc) === 1;
        return permittedIf(analysis, place, (arc) => choiceFor(arc) === 1).concat(
          heldUnless(analysis, place, isLetThrough),
        );
      },
    };
  }

  choicesOf(plan: Plan): Int32Array {
    return new Int32Array(this.decisionCount).map((_, decision) => {
      const [place, code] = [this.decisions.left[decision], this.decisions.right[decision]];
      if ((code & 7) === ACCEPT)
        return Number(plan.enable(place).includes(code >> 3) !== this.canHold(place, code >> 3));
      const position =
        code === MOVE
          ? this.moves(place).indexOf(plan.move(place))
          : this.replies(place, code >> 3).indexOf(plan.reply(place, code >> 3));
      return Math.max(0, position);
    });
  }

  private allowed(place: number, arcs: number[]): number[] {
    return this.aim === "optimal" ? usable(this.analysis, place, arcs) : arcs;
  }

  private canHold(place: number, event: number): boolean {
    return holdableArcs(this.analysis, place).some((arc) => this.analysis.arena.event(arc) === event);
  }

  private replies(place: number, event: number): number[] {
    return this.allowed(place, replyArcs(this.analysis, place, event));
  }

  private moves(place: number): number[] {
    const { arena } = this.analysis;
    const arcs = this.allowed(place, insertArcs(this.analysis, place));
    if (isReacting(this.analysis, place)) return arcs;
    const useful = arcs.filter((arc) => this.aim === "late-alarm" || !arena.isExposing(arena.target(arc)));
    return this.aim !== "optimal" || arena.standing(place) === CAN_WAIT ? [WAIT, ...useful] : useful;
  }

  private node(place: number, plantState: number, code: number): number {
    return FIRST_POINT + this.points.intern(place, plantState, code);
  }

  /** The node at which play goes on when the attacker reaches a place of A. */
  private arrive(place: number, before: number): number {
    const { analysis } = this;
    const { arena } = analysis;
    const plantState = plantStateAt(analysis, place, before);
    if (arena.plant.isUnsafe(plantState)) return WIN;
    if (arena.isExposing(place)) return this.aim === "late-alarm" && isLateAlarm(analysis, place) ? WIN : LOSS;
    return this.node(place, plantState, hasInsertions(analysis) ? MOVE : DRAW);
  }

  /** The node at which play goes on when the plant has taken an arc. An unobservable one has no replies. */
  private afterPlant(place: number, plantArc: number, replies: readonly number[]): number {
    const { arena } = this.analysis;
    const [event, plantState] = [arena.plant.event(plantArc), arena.plant.target(plantArc)];
    if (arena.plant.isUnsafe(plantState)) return WIN;
    if (replies.length === 0) return this.node(place, plantState, GLIMPSE);
    return replies.length === 1
      ? this.arrive(arena.target(replies[0]), plantState)
      : this.node(place, plantState, REPLY + 8 * event);
  }

  private addArcs(place: number, plantState: number, kind: number, event: number): void {
    const { builder } = this;
    const { arena } = this.analysis;
    const wait = (): number => this.node(place, plantState, DRAW);
    const follow = (arc: number): number => (arc === WAIT ? wait() : this.arrive(arena.target(arc), plantState));
    if (kind === DRAW || kind === OCCUR) this.addDraw(place, plantState, kind === OCCUR ? event : undefined);
    else if (kind === MOVE) for (const arc of this.moves(place)) builder.add(follow(arc));
    else if (kind === REPLY) for (const arc of this.replies(place, event)) builder.add(follow(arc));
    else {
      builder.add(wait());
      builder.add(kind === GLIMPSE ? this.arrive(place, plantState) : this.node(place, plantState, OCCUR + 8 * event));
    }
  }

  /** The plant's draw among all its arcs or, once an event is accepted, among those of that event. */
  private addDraw(place: number, plantState: number, accepted: number | undefined): void {
    const { arena, scenario } = this.analysis;
    const { plant } = arena;
    let stuck = true;
    for (const arc of plant.arcs(plantState)) {
      const event = plant.event(arc);
      if (accepted !== undefined && event !== accepted) continue;
      const replies = arena.program ? [arc] : this.replies(place, event);
      if (replies.length === 0 && scenario.events.observable[event]) continue;
      const optional =
        accepted === undefined &&
        replies.length > 0 &&
        (needsPermit(arena.action(replies[0])) || this.canHold(place, event));
      const next = optional ? this.node(place, plantState, ACCEPT + 8 * event) : this.afterPlant(place, arc, replies);
      this.builder.add(next, plant.weight(plantState, arc));
      stuck = false;
    }
    if (stuck) this.builder.add(LOSS);
  }
}
