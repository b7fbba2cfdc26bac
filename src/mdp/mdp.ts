import type { Digraph } from "../automata/digraph.js";
import { grown, IntList } from "../base/arrays.js";

/** The two sinks, and the node at which play starts. */
export const LOSS = 0;
export const WIN = 1;
export const START = 2;

/** A Markov decision process. At a choice node the player takes any arc; at the others, chance draws one. */
export interface Mdp extends Digraph {
  readonly isChoice: Uint8Array;
  /** The chance of each arc. Out of a chance node, these sum to 1. */
  readonly chance: Float64Array;
}

/** Collects a process node by node, in order. */
export class MdpBuilder {
  private readonly offset = new IntList();
  private readonly target = new IntList();
  private isChoice: Uint8Array = new Uint8Array(16);
  private chance: Float64Array = new Float64Array(16);
  private total = 0;

  constructor() {
    this.offset.push(0);
  }

  add(target: number, weight = 1): void {
    const arc = this.target.length;
    if (arc === this.chance.length) this.chance = grown(this.chance, arc + 1);
    this.chance[arc] = weight;
    this.total += weight;
    this.target.push(target);
  }

  /** Makes the arcs added since the last node the next node. */
  close(isChoice: boolean): void {
    const node = this.offset.length - 1;
    for (let arc = this.offset.items[node]; arc < this.target.length; arc++) this.chance[arc] /= this.total;
    if (node === this.isChoice.length) this.isChoice = grown(this.isChoice, node + 1);
    this.isChoice[node] = Number(isChoice);
    this.offset.push(this.target.length);
    this.total = 0;
  }

  build(): Mdp {
    const { isChoice, chance } = this;
    return { size: this.offset.length - 1, offset: this.offset.view(), target: this.target.view(), isChoice, chance };
  }
}

/** The Markov chain that is left when each choice node keeps one arc, given by its position in the row. */
export function restricted(mdp: Mdp, policy: (node: number) => number): Mdp {
  const { size, offset, target, chance, isChoice } = mdp;
  const builder = new MdpBuilder();
  for (let node = 0; node < size; node++) {
    if (isChoice[node] === 1) builder.add(target[offset[node] + policy(node)]);
    else for (let arc = offset[node]; arc < offset[node + 1]; arc++) builder.add(target[arc], chance[arc]);
    builder.close(false);
  }
  return builder.build();
}
