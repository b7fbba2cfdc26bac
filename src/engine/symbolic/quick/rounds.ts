// A query can be answered by an on-the-fly search, or by building all of A. Either may cost a thousand times as much as
// the other, with no way to tell beforehand, so the two take turns, each round with a higher limit on BDD nodes.
import { sizeOf } from "../../../bdd/logic.js";
import { SymbolicStructure } from "../structure.js";

/** The nodes that one step of a search may make, round by round. Unlike time, they are the same on every machine. */
const ROUNDS: readonly number[] = [16_000, 100_000, 600_000, 3_000_000];
/** A search takes several steps in a round, and building A gets as much as this many. */
const STEPS = 5;

/** The most nodes that Y may have, and that building A may then make, before any search is tried. */
const [TINY_LOOP, TINY_BUILD] = [500, 8000];

/** What `build` gives, if A is so small that setting up a search would cost more. A weak attacker's often is. */
export function ifTiny<Answer>(structure: SymbolicStructure, build: () => Answer): Answer | undefined {
  const { manager } = structure;
  return sizeOf(manager, structure.undisturbed()) <= TINY_LOOP ? manager.attempt(TINY_BUILD, build) : undefined;
}

/** The answer of whichever gives one first. `search` gives none if a step takes more than about so many nodes. */
export function inRounds<Answer>(
  structure: SymbolicStructure,
  search: (structure: SymbolicStructure, nodes: number) => Answer | undefined,
  build: () => Answer,
): Answer {
  for (const [round, nodes] of ROUNDS.entries()) {
    // Later rounds use a scratch manager, so that their dead nodes do not count against the memory limit.
    const scratch = round < 2 ? structure : new SymbolicStructure(structure.loop, structure.attacker);
    const answer = search(scratch, nodes) ?? structure.manager.attempt(STEPS * nodes, build);
    if (answer !== undefined) return answer;
  }
  return build();
}
