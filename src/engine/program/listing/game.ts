// The game of one attacker as a graph that is built on demand. program-view.ts says what its places and arcs are.
import type { Digraph } from "../../../automata/digraph.js";
import { IntList } from "../../../base/arrays.js";
import { cached } from "../../../base/cached.js";
import type { ForgeryClasses } from "../forgery-classes.js";
import type { Machine, State } from "../machine.js";
import type { PlcReaction, Run } from "../reactions.js";
import { ScanGraph } from "./scan-graph.js";
import { StateTable } from "./state-table.js";

/** The flags of a place: whether the plant is to move, and whether any scan so far has raised the alarm. */
const [STEADY, ALARM] = [1, 2];
const NONE = -1;

/** The scans of an arc. Many arcs share one such object. */
export type Scans = Pick<PlcReaction, "stretches" | "ending">;

/** For each forgery, the shared `Scans` that hold only it. */
const onlyStretch = cached((_: object) => new Map<string, Scans>());

export class GameGraph {
  readonly scanGraph: ScanGraph;
  /** A run that ends with a scan that fails, if the listing has met one. */
  failure: Run | undefined;
  readonly states: StateTable;
  /** For each state, its place with each value of the flags. */
  private readonly placesOfState = new IntList();
  /** For each place, four times its state plus its flags. */
  private readonly keys = new IntList();
  /** For each place, the arc by which it was found. */
  private readonly foundBy = new IntList();
  private readonly listedArcs: (readonly number[] | undefined)[] = [];
  private readonly sources = new IntList();
  private readonly targets = new IntList();
  /** For each arc, the event of a step of the plant, or else its scans. */
  private readonly labels: (number | Scans)[] = [];
  /** The places before this one have all their arcs. */
  private listed = 0;
  private listingWork = 0;

  constructor(
    readonly machine: Machine,
    readonly classes: ForgeryClasses,
  ) {
    this.states = new StateTable(machine);
    this.scanGraph = new ScanGraph(machine, classes, this.states);
    this.place(machine.initial, 0);
  }

  get size(): number {
    return this.keys.length;
  }

  get isListed(): boolean {
    return this.listed === this.size;
  }

  stateAt(place: number): State {
    return this.states.stateOf(this.keys.items[place] >> 2);
  }

  isSteady(place: number): boolean {
    return (this.keys.items[place] & STEADY) !== 0;
  }

  isAlarmed(place: number): boolean {
    return (this.keys.items[place] & ALARM) !== 0;
  }

  source(arc: number): number {
    return this.sources.items[arc];
  }

  target(arc: number): number {
    return this.targets.items[arc];
  }

  event(arc: number): number {
    const label = this.labels[arc];
    return typeof label === "number" ? label : this.machine.loop.scenario.program.cycleEvent;
  }

  /** The scans of an arc. A step of the plant has none. */
  scans(arc: number): Scans | undefined {
    const label = this.labels[arc];
    return typeof label === "number" ? undefined : label;
  }

  /** The arcs of a steady place, or those of any place that has been listed. */
  arcs(place: number): readonly number[] {
    while (this.listedArcs.length <= place) this.listedArcs.push(undefined);
    if (this.isSteady(place) && !this.listedArcs[place]) {
      const flags = this.keys.items[place] & ALARM;
      this.listedArcs[place] = this.machine
        .steps(this.stateAt(place))
        .map(({ event, state }) => this.addArc(place, this.place(state, flags), event));
    }
    return this.listedArcs[place] ?? [];
  }

  /** New arcs for some reactions from a place that is not steady: the first to each place that they lead to. */
  arcsFor(place: number, reactions: readonly PlcReaction[]): number[] {
    const arcs = new Map<number, number>();
    for (const { stretches, end, isAlarmed, ending } of reactions) {
      const target = this.place(end, (ending ? STEADY : 0) | (isAlarmed || this.isAlarmed(place) ? ALARM : 0));
      if (arcs.has(target)) continue;
      const [shared, key] = [onlyStretch(stretches[0].forgery), `${stretches[0].scans} ${ending}`];
      if (stretches.length === 1 && !shared.has(key)) shared.set(key, { stretches, ending });
      const scans = stretches.length === 1 ? (shared.get(key) as Scans) : { stretches, ending };
      arcs.set(target, this.addArc(place, target, scans));
    }
    return [...arcs.values()];
  }

  /** The arcs of a run. */
  arcsOf({ reactions, steps }: Run): number[] {
    let place = 0;
    return reactions.flatMap((reaction, at) => {
      const step = steps[at - 1] && this.place(steps[at - 1].state, this.keys.items[place] & ALARM);
      const isTaken = (arc: number): boolean => this.target(arc) === step && this.event(arc) === steps[at - 1].event;
      const arcs = [...(at > 0 ? this.arcs(place).filter(isTaken) : []), ...this.arcsFor(step ?? 0, [reaction])];
      place = this.target(arcs[arcs.length - 1]);
      return arcs;
    });
  }

  /** The run that some arcs from the start make. */
  runOf(arcs: readonly number[]): Run {
    const reactions = arcs.flatMap((arc) => {
      const [scans, target] = [this.scans(arc), this.target(arc)];
      return scans ? { ...scans, end: this.stateAt(target), isAlarmed: this.isAlarmed(target) } : [];
    });
    const steps = arcs.flatMap((arc) =>
      this.scans(arc) ? [] : { event: this.event(arc), state: this.stateAt(this.target(arc)) },
    );
    return { reactions, steps };
  }

  /** Finds all arcs of all places, unless that takes more work than `allowance` in all. Tells whether it did. */
  list(allowance: number): boolean {
    const { machine } = this;
    const start = machine.work - this.listingWork;
    for (; !this.isListed && !this.failure && machine.work - start <= allowance; this.listed++) {
      const place = this.listed;
      if (this.arcs(place).length > 0 || this.isSteady(place)) continue;
      const reactions = this.scanGraph.reactionsFrom(this.stateAt(place), start + allowance);
      if (!reactions) break;
      if (reactions[0].ending) this.listedArcs[place] = this.arcsFor(place, reactions);
      else {
        const { reactions: before, steps } = this.runOf(this.pathTo(place));
        this.failure = { reactions: [...before, reactions[0]], steps };
      }
      machine.work += 20 + 5 * reactions.length;
    }
    this.listingWork = machine.work - start;
    return this.isListed && !this.failure;
  }

  /** The listed arcs that `keep` accepts. */
  digraph(keep: (arc: number) => boolean): Digraph {
    const [offset, target] = [new Int32Array(this.size + 1), new IntList()];
    for (let place = 0; place < this.size; place++) {
      for (const arc of this.arcs(place)) if (keep(arc)) target.push(this.target(arc));
      offset[place + 1] = target.length;
    }
    return { size: this.size, offset, target: target.view() };
  }

  private pathTo(end: number): number[] {
    const arcs: number[] = [];
    for (let place = end; place !== 0; place = this.source(this.foundBy.items[place]))
      arcs.push(this.foundBy.items[place]);
    return arcs.reverse();
  }

  private place(state: State, flags: number): number {
    const key = 4 * this.states.numberOf(state) + flags;
    while (this.placesOfState.length <= key) this.placesOfState.push(NONE);
    if (this.placesOfState.items[key] === NONE) {
      this.placesOfState.items[key] = this.size;
      this.keys.push(key);
      this.foundBy.push(this.labels.length);
    }
    return this.placesOfState.items[key];
  }

  private addArc(source: number, target: number, label: number | Scans): number {
    this.sources.push(source);
    this.targets.push(target);
    return this.labels.push(label) - 1;
  }
}
