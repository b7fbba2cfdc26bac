// The attack structure A, as a set of places and a relation for each kind of arc. It has a manager of its own, so that
// the nodes of one attacker go when its analysis does.
import { flagsOf, range } from "../../base/arrays.js";
import { once } from "../../base/cached.js";
import { type Assignment, bitOf, cofactorAt, setBit } from "../../bdd/assignments.js";
import { anywhere, type GuardedRelation, successorsOf } from "../../bdd/guarded-relations.js";
import { and, andAll, copying, equalBits, exists, not, or, support, unionOf, without } from "../../bdd/logic.js";
import { ALL, type Bdd, BddManager, EMPTY } from "../../bdd/manager.js";
import type { Relation } from "../../bdd/relations.js";
import { reachedFrom } from "../../bdd/saturation.js";
import type { Expression } from "../../model/expression.js";
import { type Attacker, unstoppableEvents } from "../../scenario/scenario.js";
import { ENABLE, ENABLE_ERASE, ERASE, INSERT, isFreeReply, PASS, REPLACE, STALL, STALL_ERASE } from "../actions.js";
import type { ArcKind } from "../arena.js";
import { replacementsOf, stallableEvents } from "../powers.js";
import { Counters } from "./counters.js";
import { AFTER, checkDepth, TRUTH } from "./layout.js";
import type { SymbolicLoop } from "./supervisor.js";

/** The arcs of one event and action that do, or do not, raise the alarm. Those that do move the truth alone. */
export interface Arcs extends GuardedRelation, ArcKind {
  /** The guard of its relation. Within `from`, these are the places that have such an arc. */
  readonly guard: Bdd;
}

/** The places among `places` that have one of these arcs. */
export const withAnyArc = (manager: BddManager, arcs: readonly Arcs[], places: Bdd = ALL): Bdd =>
  unionOf(manager, arcs, ({ guard, from }) => and(manager, and(manager, guard, places), from));

/** What a verdict is computed from: A, or a part of it that is closed under its own quiet arcs. */
export type PlaceGraph = Pick<
  SymbolicStructure,
  | ("manager" | "loop" | "attacker" | "counters" | "arcs" | "quiet" | "exposing")
  | ("undisturbed" | "undetected" | "exposed" | "where" | "unstoppableMoves")
>;

export class SymbolicStructure {
  readonly manager: BddManager;
  /** The kinds of arc, in the order in which a place lists its arcs. */
  readonly arcs: Arcs[] = [];
  /** The kinds that raise no alarm, which this folder calls quiet. */
  readonly quiet: readonly Arcs[];
  /** The kinds that raise it. */
  readonly exposing: readonly Arcs[];
  /** The places that are reached with no attack. */
  readonly undisturbed: () => Bdd;
  /** The true states of the places at the alarm. */
  readonly exposed: () => Bdd;
  /** The levels that hold the truth, and those that hold the supervisor's state. A variable that cannot diverge is in both. */
  readonly trueLevels: Uint8Array;
  readonly believedLevels: Uint8Array;
  readonly placeLevels: Uint8Array;
  readonly counters: Counters;
  /** The initial places. */
  readonly start: Bdd;
  /** The functions that copy a BDD of the closed loop, as a statement about the truth, or about the supervisor's state. */
  readonly truly: (set: Bdd) => Bdd;
  readonly believed: (set: Bdd) => Bdd;
  private explored: Bdd | undefined;

  constructor(
    readonly loop: SymbolicLoop,
    readonly attacker: Attacker,
  ) {
    const { scenario, layout, manager: source } = loop.plant;
    const manager = new BddManager(source.budget);
    this.manager = manager;
    const apart = loop.divergence().under(attacker);
    const isApart = layout.flagged(apart);
    manager.stage = "the attack structure";
    this.trueLevels = layout.flagged(scenario.plant.variables, (variable) => (apart.has(variable) ? TRUTH : 0));
    this.believedLevels = layout.flagged(loop.variables);
    this.placeLevels = this.trueLevels.map((flag, level) => flag | this.believedLevels[level]);
    this.counters = new Counters(manager, attacker);
    for (const level of Object.values(this.counters.levels).flat()) this.placeLevels[level] = 1;
    const bits = this.placeLevels.reduce((sum, flag) => sum + flag, 0);
    checkDepth("a state of A, with the truth beside the belief,", bits);
    this.believed = copying(source, manager);
    this.truly = copying(source, manager, (level) => level + TRUTH * isApart[level & ~1]);
    this.listArcs(isApart);

    this.start = this.placesOf(loop.pairs.start, isApart);
    this.quiet = this.arcs.filter(({ exposes }) => !exposes);
    this.exposing = this.arcs.filter(({ exposes }) => exposes);
    this.undisturbed = once(() => this.placesOf(loop.pairs.states, isApart));
    this.exposed = once(() => this.projected(successorsOf(manager, this.exposing, this.undetected()), this.trueLevels));
  }

  /** The places before the alarm. The first call explores all of A. */
  undetected(): Bdd {
    this.explored ??= this.counters.withinLimit(this.explore());
    return this.explored;
  }

  /** The place at which a state of Y is with no attack. */
  placeOf(pair: Assignment): Assignment {
    const place = new Int32Array(pair.length);
    for (const level of this.loop.plant.layout.levels.flat()) {
      for (const copy of [level, level + TRUTH]) setBit(place, copy, bitOf(pair, level) & this.placeLevels[copy]);
    }
    return place;
  }

  /** The places at which the plant truly meets a condition. */
  readonly where = (condition: Expression): Bdd => this.truly(this.loop.plant.encoder.holds(condition));

  /** The projection of some places onto `levels`, which are the true or the believed ones. */
  projected(places: Bdd, levels: Uint8Array): Bdd {
    const others = this.placeLevels.map((flag, level) => flag & ~levels[level]);
    return exists(this.manager, others)(places);
  }

  /** The moves of the events that no supervisor can stop, on the true state. */
  readonly unstoppableMoves = (): GuardedRelation[] => {
    const { scenario, steps } = this.loop.plant;
    const unstoppable = unstoppableEvents({ events: scenario.events, attacker: this.attacker });
    return steps.flatMap(({ relation }, event) => (unstoppable[event] ? anywhere(this.truly(relation)) : []));
  };

  /** The quiet arcs that pass, erase or replace a forced event. A cycle of these starves the rest of the plant. */
  commands(): Arcs[] {
    const { forced } = this.loop.plant.scenario.events;
    return this.quiet.filter(({ event, action }) => forced[event] && isFreeReply(action));
  }

  /**
   * Finds the places before the alarm. The flag `broken` is last in the order, so a relation that may set it spans many
   * levels, which slows saturation. But nothing reads or clears it, so the places without it and with it are found in
   * turn, by relations that leave it alone.
   */
  private explore(): Bdd {
    const { manager, quiet } = this;
    const undisturbed = this.undisturbed();
    const { scenario, layout } = this.loop.plant;
    manager.stage = "the attack structure";
    if (scenario.plant.broken === undefined) return reachedFrom(manager, undisturbed, quiet);
    const flag = layout.levels[scenario.plant.broken][0] + TRUTH;
    const [keeping, ignoring] = [0, 1].map((bit) =>
      quiet.map(({ relation, from }) => ({ relation: cofactorAt(manager, relation, flag + AFTER, bit), from })),
    );
    const broken = manager.literal(flag, 1);
    const intact = reachedFrom(manager, without(manager, undisturbed, broken), keeping);
    const breaking = quiet.map(({ relation, from }, at) => ({
      relation: without(manager, relation, keeping[at].relation),
      from,
    }));
    const seeds = and(manager, or(manager, undisturbed, successorsOf(manager, breaking, intact)), broken);
    return or(manager, intact, reachedFrom(manager, seeds, ignoring));
  }

  /** The places at which some states of Y are with no attack: the truth is as it is believed, and nothing is used. */
  private placesOf(pairs: Bdd, isApart: Uint8Array): Bdd {
    const { manager, placeLevels } = this;
    const apart = range(isApart.length).filter((level) => isApart[level] === 1);
    const agreeing = equalBits(manager, apart, TRUTH);
    const unkept = isApart.map((flag, level) => flag & ~placeLevels[level]);
    return exists(manager, unkept)(andAll(manager, [this.believed(pairs), agreeing, this.counters.unused]));
  }

  private listArcs(isApart: Uint8Array): void {
    const { manager, loop, attacker, truly, believed } = this;
    const { scenario, steps } = loop.plant;
    const { controllable, forced } = scenario.events;
    const [insertable, erasable, enableable] = [attacker.insert, attacker.erase, attacker.enable].map((events) =>
      flagsOf(events, steps.length),
    );
    const hasAlarm = scenario.monitor === "model";
    const disabled = steps.map(({ guard }, event) => {
      if (!controllable[event]) return EMPTY;
      // If the guard reads no diverging variable, the supervisor believes the event possible wherever it is, so
      // `unlisted` is exact.
      const isAgreed = !insertable[event] && ![...support(loop.plant.manager, guard)].some((level) => isApart[level]);
      return believed(isAgreed && hasAlarm ? loop.events[event].unlisted : loop.disabled(event));
    });
    const pendingOf = (counts: (event: number) => boolean): Bdd =>
      unionOf(manager, steps, ({ guard }, event) =>
        forced[event] && counts(event) ? without(manager, truly(guard), disabled[event]) : EMPTY,
      );
    const pending = pendingOf(() => true);
    const stallable = stallableEvents(attacker, steps.length);
    const [free, open] = [pending, pendingOf((event) => !stallable[event])].map((set) => not(manager, set));
    const stalled = and(manager, pending, open);

    type Label = Omit<ArcKind, "exposes">;
    const add = (label: Label, exposes: boolean, origin: Bdd, possible: Bdd, effect: Relation): void => {
      for (const payment of this.counters.payments(label.action, exposes)) {
        const [from, guard] = [and(manager, origin, payment.from), and(manager, possible, payment.guard)];
        if (guard === EMPTY || from === EMPTY) continue;
        const relation = and(manager, and(manager, guard, effect), payment.effect);
        const { event, action, replacement } = label;
        this.arcs.push({ event, action, replacement, exposes, from, guard, relation });
      }
    };
    /** The arcs by which the supervisor reads an event or its replacement, while the truth moves by `truth`. */
    const addReading = (label: Label, from: Bdd, guard: Bdd, truth: Relation): void => {
      if (from === EMPTY) return;
      const reading = loop.events[label.replacement ?? label.event];
      const [listed, unheld] = [and(manager, guard, believed(reading.expected)), believed(reading.from)];
      add(label, false, and(manager, from, unheld), listed, and(manager, truth, believed(reading.relation)));
      add(label, hasAlarm, without(manager, from, unheld), listed, truth);
      add(label, hasAlarm, from, without(manager, guard, listed), truth);
    };

    steps.forEach((step, event) => {
      const [possible, truth] = [truly(step.guard), truly(step.relation)];
      const permitted = without(manager, possible, disabled[event]);
      for (const [letting, erasing, from] of [
        [PASS, ERASE, forced[event] ? ALL : free],
        [STALL, STALL_ERASE, forced[event] ? EMPTY : stalled],
      ]) {
        addReading({ event, action: letting }, from, permitted, truth);
        if (erasable[event]) add({ event, action: erasing }, false, from, permitted, truth);
        if (letting !== PASS) continue;
        for (const replacement of replacementsOf(attacker).get(event) ?? [])
          addReading({ event, action: REPLACE, replacement }, from, permitted, truth);
      }
      if (!enableable[event]) return;
      const [from, guard] = [forced[event] ? ALL : open, and(manager, possible, disabled[event])];
      add({ event, action: ENABLE }, hasAlarm, from, guard, truth);
      if (erasable[event]) add({ event, action: ENABLE_ERASE }, false, from, guard, truth);
    });
    for (const event of attacker.insert)
      addReading({ event, action: INSERT }, ALL, enableable[event] ? ALL : not(manager, disabled[event]), ALL);
  }
}
