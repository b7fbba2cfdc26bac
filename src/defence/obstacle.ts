// Why no robust supervisor can be synthesized, and what to protect so that one can.
import { reaches, shortestPath } from "../automata/reach.js";
import type { ExplicitLoop } from "../engine/explicit/result.js";
import { unstoppableEvents } from "../scenario/scenario.js";
import { type Asset, assetsOf, confinedTo } from "./devices.js";

export interface Irreparable {
  readonly exists: false;
  /** False where one may exist all the same, by forcing commands. The synthesis does not count on that. */
  readonly certain: boolean;
  /** A shortest string of events to an unsafe state that no supervisor can disable. */
  readonly unstoppable: readonly string[];
  /** A minimal set of actuators or devices, after whose protection Feint finds one; `null` if no set does. */
  readonly actuators: readonly string[] | null;
}

export function obstacle({ scenario, plant }: ExplicitLoop): Irreparable | undefined {
  const { events, attacker } = scenario;
  const { graph, isUnsafe } = plant;
  const path = shortestPath(graph, graph.initial, unstoppableEvents(scenario), isUnsafe);
  if (!path) return undefined;
  const certain = path.arcs.length === 0 || !events.forced.includes(1);
  const unstoppable = path.arcs.map((arc) => events.names[graph.rows.event[arc]]);
  const isDoomedWith = (assets: readonly Asset[]): boolean =>
    graph.initial.some(reaches(graph, unstoppableEvents({ events, attacker: confinedTo(attacker, assets) }), isUnsafe));
  if (isDoomedWith([])) return { exists: false, certain, unstoppable, actuators: null };
  const harmless: Asset[] = [];
  const actuators: string[] = [];
  for (const asset of assetsOf(scenario).filter(({ powers }) => powers.includes("enable"))) {
    if (isDoomedWith([...harmless, asset])) actuators.push(asset.name);
    else harmless.push(asset);
  }
  return { exists: false, certain, unstoppable, actuators };
}
