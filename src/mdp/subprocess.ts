import { IntList } from "../base/arrays.js";
import { type Mdp, MdpBuilder } from "./mdp.js";

/** Bounds on the value of each node. */
export interface ValueBounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Some nodes of a process as a process of their own. The nodes that they exit to follow them, and have no arcs. */
export interface Subprocess extends ValueBounds {
  readonly mdp: Mdp;
  /** The largest difference of the bounds at an exit. The bounds inside cannot get closer than that. */
  readonly inherited: number;
}

/** Cuts some nodes out of a process. `position` is scratch space for each node of `mdp`, zero before and after. */
export function subprocessOf(mdp: Mdp, bounds: ValueBounds, nodes: Int32Array, position: Int32Array): Subprocess {
  const members = new IntList();
  const numberOf = (node: number): number => {
    if (position[node] === 0) {
      members.push(node);
      position[node] = members.length;
    }
    return position[node] - 1;
  };
  for (const node of nodes) numberOf(node);
  const builder = new MdpBuilder();
  for (const node of nodes) {
    for (let arc = mdp.offset[node]; arc < mdp.offset[node + 1]; arc++)
      builder.add(numberOf(mdp.target[arc]), mdp.chance[arc]);
    builder.close(mdp.isChoice[node] === 1);
  }
  const [lower, upper] = [new Float64Array(members.length), new Float64Array(members.length)];
  let inherited = 0;
  members.view().forEach((node, at) => {
    [position[node], lower[at], upper[at]] = [0, bounds.lower[node], bounds.upper[node]];
    if (at >= nodes.length) inherited = Math.max(inherited, upper[at] - lower[at]);
  });
  return { mdp: builder.build(), lower, upper, inherited };
}

/** A node's value, given those of its successors. */
export function valueAt({ offset, target, chance, isChoice }: Mdp, values: Float64Array, node: number): number {
  const end = offset[node + 1];
  let value = 0;
  if (isChoice[node] === 1) for (let arc = offset[node]; arc < end; arc++) value = Math.max(value, values[target[arc]]);
  else for (let arc = offset[node]; arc < end; arc++) value += chance[arc] * values[target[arc]];
  return Math.min(1, value);
}

/** Updates each node in turn, in numberOf. A bound stays a bound, since the update is monotone. */
export function updateValues(mdp: Mdp, values: Float64Array): void {
  for (let node = 0; node < mdp.size; node++) values[node] = valueAt(mdp, values, node);
}
