// A search for a goal in a game that is too large to list. It goes first to the places that give some variable a value
// that it has not had (Lipovetzky and Geffner's width-based search), and among those to the nearest by a guide. All
// others follow in turn, so it misses nothing.
import { UNREACHED } from "../../automata/digraph.js";
import { Memo } from "../../base/arrays.js";
import type { GameGraph } from "./graph.js";
import type { ProgramObjective } from "./objectives.js";

/** A guess at a settled place's distance from the goal. UNREACHED keeps the search away from it. */
export type Guide = (place: number) => number;

export type SearchResult = readonly number[] | "unreachable" | "unknown";

interface Visit {
  readonly place: number;
  readonly guess: number;
  readonly isNovel: boolean;
  readonly arc: number;
  readonly before?: Visit;
}

/** A queue for each guess. */
class Agenda {
  private readonly queues: { visits: Visit[]; next: number }[] = [];
  private least = 0;

  push(visit: Visit, rank: number): void {
    this.queues[rank] ??= { visits: [], next: 0 };
    this.queues[rank].visits.push(visit);
    this.least = Math.min(this.least, rank);
  }

  pop(): Visit | undefined {
    for (; this.least < this.queues.length; this.least++) {
      const queue = this.queues[this.least];
      if (queue && queue.next < queue.visits.length) return queue.visits[queue.next++];
    }
    return undefined;
  }
}

/** The values that each variable has had, kept apart for each guess. */
class Novelty {
  private readonly seen: Set<number>[][] = [];
  private readonly memory: Float64Array;
  /** The new values, each with the set that it is to join. */
  private readonly pending: [Set<number>, number][] = [];

  constructor(private readonly graph: GameGraph) {
    this.memory = new Float64Array(graph.loop.scenario.program.code.slots.length);
  }

  /** What it finds counts as seen only after `commit`, so that the successors of one place are judged alike. */
  isNovel(place: number, guess: number): boolean {
    const { graph, memory, pending } = this;
    const { plant, plc } = graph.loop;
    const [own, other] = [plant.states.fields, plc.memories.fields];
    this.seen[guess] ??= [...own, ...other].map(() => new Set());
    const seen = this.seen[guess];
    const values = plant.values(graph.plantState(place));
    plc.memories.load(graph.memory(place), memory);
    const known = pending.length;
    for (let at = 0; at < seen.length; at++) {
      const value = at < own.length ? values[own[at].index] : memory[other[at - own.length].index];
      if (!seen[at].has(value)) pending.push([seen[at], value]);
    }
    return pending.length > known;
  }

  commit(): void {
    for (const [values, value] of this.pending.splice(0)) values.add(value);
  }
}

/** The arcs of some way to a goal. The search gives up after about `allowance` of work. */
export function searchByNovelty(
  graph: GameGraph,
  { allows, isGoal }: ProgramObjective,
  allowance: number,
  guide: Guide = () => 0,
): SearchResult {
  const [novel, near, all] = [new Agenda(), new Agenda(), new Agenda()];
  const novelty = new Novelty(graph);
  const status = new Memo();
  const [MET, EXPANDED] = [1, 2];
  novel.push({ place: 0, guess: 0, isNovel: true, arc: -1 }, 0);
  status.set(0, MET);
  const picksBefore = graph.reactions.work;
  for (let [turn, arcs] = [0, 0]; graph.costOf(arcs + graph.reactions.work - picksBefore) <= allowance; turn++) {
    // A guide can mislead, so every other turn goes to the place that has waited longest.
    const before = novel.pop() ?? (turn % 2 === 0 ? near.pop() : undefined) ?? all.pop();
    if (!before) return "unreachable";
    if (status.get(before.place) === EXPANDED) continue;
    status.set(before.place, EXPANDED);
    for (let arc = graph.firstArc(before.place); arc < graph.endArc(before.place); arc++, arcs++) {
      const place = graph.target(arc);
      if (status.get(place) !== 0 || !allows(arc)) continue;
      status.set(place, MET);
      const guess = graph.isSettled(place) ? guide(place) : before.guess;
      if (guess === UNREACHED) continue;
      // A novel step of the plant is followed up to where the program settles.
      const isNovel = novelty.isNovel(place, guess) || (before.isNovel && graph.isSettled(place));
      const visit = { place, guess, isNovel, arc, before };
      if (isGoal(place)) {
        const way: number[] = [];
        for (let at: Visit = visit; at.before; at = at.before) way.push(at.arc);
        return way.reverse();
      }
      (isNovel ? novel : near).push(visit, guess);
      if (!isNovel) all.push(visit, 0);
    }
    novelty.commit();
  }
  return "unknown";
}
