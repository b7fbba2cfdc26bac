import fc from "fast-check";
import { expect, test } from "vitest";
import { ACTIONS } from "../../../src/engine/actions.js";
import { CAN_WAIT, PREEMPTING, WEAKLY_EXPOSING } from "../../../src/engine/arena.js";
import { EXPOSING, TARGET } from "../../../src/engine/explicit/structure.js";
import { standings, standingsUntilDamage } from "../../../src/engine/explicit/weakly-exposing.js";
import { naiveSafe } from "../../support/naive.js";
import { runs } from "../../support/properties.js";

// Graphs of any shape, with more back arcs and insertion cycles than small scenarios give.
const SIZE = 14;
const state = fc.integer({ min: 0, max: SIZE - 1 });
const graphs = fc.array(
  fc.record({
    kind: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, TARGET, EXPOSING, EXPOSING, TARGET | EXPOSING),
    replies: fc.array(fc.array(state, { minLength: 1, maxLength: 2 }), { maxLength: 3 }),
    inserts: fc.array(state, { maxLength: 2 }),
  }),
  { minLength: SIZE, maxLength: SIZE },
);

test("the worklist finds the greatest safe set", () => {
  const check = (nodes, untilDamage) => {
    const rows = nodes.map(({ kind, replies, inserts }) =>
      kind & EXPOSING
        ? []
        : [
            ...replies.flatMap((targets, event) => targets.map((to, i) => ({ event, to, action: ACTIONS[i] }))),
            ...inserts.map((to, event) => ({ event, to, action: "insert" })),
          ],
    );
    const structure = {
      size: SIZE,
      holdable: new Uint8Array(8),
      kind: Uint8Array.from(nodes, ({ kind }) => kind),
      offset: Int32Array.from({ length: SIZE + 1 }, (_, i) => rows.slice(0, i).flat().length),
      target: Int32Array.from(rows.flat(), ({ to }) => to),
      label: Uint8Array.from(rows.flat(), ({ event, action }) => event * 8 + ACTIONS.indexOf(action)),
    };
    const { safe, waits } = naiveSafe(
      new Map(rows.entries()),
      (i) => nodes[i].kind & EXPOSING,
      (i) => untilDamage && nodes[i].kind & TARGET,
    );
    expect([...(untilDamage ? standingsUntilDamage(structure) : standings(structure).standing)]).toEqual(
      nodes.map((_, i) => (waits(i) ? CAN_WAIT : safe.has(i) ? PREEMPTING : WEAKLY_EXPOSING)),
    );
  };
  fc.assert(fc.property(fc.noBias(graphs), fc.boolean(), check), runs(3000));
});
