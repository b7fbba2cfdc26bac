import type { Arena } from "../../engine/arena.js";

/** The same arena, but it keeps the arcs of the last place asked about, which one step of a run reads several times. */
export function keepingLastArcs(arena: Arena): Arena {
  let [last, kept]: [number, readonly number[]] = [-1, []];
  const changes: Pick<Arena, "arcs" | "tidy"> = {
    arcs(place) {
      if (place !== last) kept = arena.arcs(place);
      last = place;
      return kept;
    },
    tidy() {
      last = -1;
      arena.tidy();
    },
  };
  // A spread would compute what an arena leaves until it is asked for.
  return Object.assign(Object.create(arena), changes);
}
