// The attack structure A, as a set of places and a relation for each kind of arc. It has a store of its own, so that
// the nodes of one attacker go when its analysis does.
import { flagsOf } from "../automata/arrays.js";
import { once } from "../base/cached.js";
import { and, copying, hiding, levelsOf, not, orAll, without } from "../diagrams/logic.js";
import { anyStep, image, type Relation } from "../diagrams/relations.js";
import { saturate } from "../diagrams/saturation.js";
import { ALL, type Diagram, EMPTY, Store } from "../diagrams/store.js";
import type { Expression } from "../model/expression.js";
import { ENABLE, ENABLE_ERASE, ERASE, INSERT, PASS, STALL, STALL_ERASE } from "../scenario/actions.js";
import type { Attacker } from "../scenario/scenario.js";
import { divergent } from "./divergence.js";
import { TRUTH } from "./layout.js";
import type { SymbolicLoop } from "./supervisor.js";

/** The arcs of one event and action that do, or do not, raise the alarm. */
export interface Arcs {
  readonly event: number;
  readonly action: number;
  readonly exposes: boolean;
  /** The places that have one. */
  readonly guard: Diagram;
  /** One that exposes moves the truth alone. */
  readonly relation: Relation;
}

export class Structure {
  readonly store: Store;
  /** In the order in which a place lists its arcs. */
  readonly arcs: Arcs[] = [];
  /** The places before the alarm. */
  readonly hidden: Diagram;
  /** The true states of the places at the alarm. */
  readonly exposed: () => Diagram;
  /** The levels that hold the truth, and those that hold the supervisor's state. A variable that cannot diverge is in both. */
  readonly trueLevels: Uint8Array;
  readonly believedLevels: Uint8Array;
  readonly placeLevels: Uint8Array;
  readonly start: Diagram;
  /** Copy a diagram of the closed loop, as a statement about the truth, or about the supervisor's state. */
  readonly truly: (diagram: Diagram) => Diagram;
  readonly believed: (diagram: Diagram) => Diagram;

  constructor(
    readonly loop: SymbolicLoop,
    readonly attacker: Attacker,
  ) {
    const { scenario, layout, store: source, initial } = loop.plant;
    const apart = divergent(loop.dependence(), attacker, scenario.monitor === "model");
    const isApart = layout.flagged(apart);
    const store = new Store(source.budget);
    store.stage = "the attack structure";
    this.store = store;
    this.trueLevels = layout.flagged(scenario.plant.variables, (variable) => (apart.has(variable) ? TRUTH : 0));
    this.believedLevels = layout.flagged(loop.variables);
    this.placeLevels = this.trueLevels.map((flag, level) => flag | this.believedLevels[level]);
    this.believed = copying(source, store);
    this.truly = copying(source, store, (level) => level + TRUTH * isApart[level & ~1]);
    this.listArcs(isApart);

    this.start = and(store, this.believed(loop.start), this.truly(initial));
    const relations = (exposes: boolean): Relation[] =>
      this.arcs.flatMap((arcs) => (arcs.exposes === exposes ? arcs.relation : []));
    this.hidden = saturate(store, this.undisturbed(isApart), relations(false), image);
    this.exposed = once(() => this.truthOf(anyStep(store, relations(true), image)(this.hidden)));
  }

  /** Where the plant truly meets a condition. */
  where(condition: Expression): Diagram {
    return this.truly(this.loop.plant.encoder.holds(condition));
  }

  /** The true states of some places. */
  truthOf(places: Diagram): Diagram {
    return hiding(
      this.store,
      this.believedLevels.map((flag, level) => flag & ~this.trueLevels[level]),
    )(places);
  }

  /** The places that need no attack. They are Y, so they need no search either. */
  private undisturbed(isApart: Uint8Array): Diagram {
    const { store, loop, placeLevels } = this;
    let agreeing = ALL;
    for (let level = isApart.length - 1; level >= 0; level--) {
      if (isApart[level] === 1)
        agreeing = store.node(
          level,
          store.node(level + TRUTH, agreeing, EMPTY),
          store.node(level + TRUTH, EMPTY, agreeing),
        );
    }
    return hiding(
      store,
      isApart.map((flag, level) => flag & ~placeLevels[level]),
    )(and(store, this.believed(loop.pairs.states), agreeing));
  }

  private listArcs(isApart: Uint8Array): void {
    const { store, loop, attacker, truly, believed } = this;
    const { scenario, steps } = loop.plant;
    const { controllable, forced } = scenario.events;
    const [insertable, erasable, enableable] = [attacker.insert, attacker.erase, attacker.enable].map((events) =>
      flagsOf(events, steps.length),
    );
    const hasAlarm = scenario.monitor === "model";
    const disabled = steps.map(({ guard }, event) => {
      if (!controllable[event]) return EMPTY;
      // An event that truth and belief agree on is possible at the belief wherever it has an arc.
      const isAgreed = !insertable[event] && ![...levelsOf(loop.plant.store, guard)].some((level) => isApart[level]);
      return believed(isAgreed && hasAlarm ? loop.events[event].unlisted : loop.disabled(event));
    });
    const pendingOf = (counts: (event: number) => boolean): Diagram =>
      orAll(
        store,
        steps.map(({ guard }, event) =>
          forced[event] && counts(event) ? without(store, truly(guard), disabled[event]) : EMPTY,
        ),
      );
    const pending = pendingOf(() => true);
    const [free, open] = [
      not(store, pending),
      not(
        store,
        pendingOf((event) => !insertable[event]),
      ),
    ];
    const stalled = and(store, pending, open);

    const add = (event: number, action: number, exposes: boolean, guard: Diagram, effect: () => Relation): void => {
      if (guard !== EMPTY) this.arcs.push({ event, action, exposes, guard, relation: and(store, guard, effect()) });
    };
    /** The arcs by which the supervisor reads an event, while the truth moves by `truth`. */
    const addReading = (event: number, action: number, guard: Diagram, truth: Relation): void => {
      const { expected, relation } = loop.events[event];
      add(event, action, false, and(store, guard, believed(expected)), () => and(store, truth, believed(relation)));
      add(event, action, hasAlarm, without(store, guard, believed(expected)), () => truth);
    };

    steps.forEach((step, event) => {
      const [possible, truth] = [truly(step.guard), truly(step.relation)];
      const permitted = without(store, possible, disabled[event]);
      for (const [letting, erasing, when] of [
        [PASS, ERASE, forced[event] ? ALL : free],
        [STALL, STALL_ERASE, forced[event] ? EMPTY : stalled],
      ]) {
        const guard = and(store, permitted, when);
        addReading(event, letting, guard, truth);
        if (erasable[event]) add(event, erasing, false, guard, () => truth);
      }
      if (!enableable[event]) return;
      const guard = and(store, and(store, possible, disabled[event]), forced[event] ? ALL : open);
      add(event, ENABLE, hasAlarm, guard, () => truth);
      if (erasable[event]) add(event, ENABLE_ERASE, false, guard, () => truth);
    });
    for (const event of attacker.insert)
      addReading(event, INSERT, enableable[event] ? ALL : not(store, disabled[event]), ALL);
  }
}
