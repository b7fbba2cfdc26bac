// The errors that depend on what A reaches. Few scenarios can have them, and only for those is A explored here.
import { and, copying, meets, or } from "../../bdd/logic.js";
import { type Bdd, EMPTY } from "../../bdd/manager.js";
import { leadingTo } from "../../bdd/saturation.js";
import { COUNTED_BOUNDS, MOST_COUNTED } from "../powers.js";
import { TRUTH } from "./layout.js";
import { reachedChoice } from "./refusals.js";
import { whereAny } from "./steps.js";
import type { SymbolicStructure } from "./structure.js";

/**
 * Refuses an A that counts past the limit, or that reaches a requirement's choice of edges. It gives false if the plant
 * can come to such a choice after the alarm, where the relations would follow only the first edge.
 */
export function checkReach(structure: SymbolicStructure): boolean {
  const { manager, loop, attacker } = structure;
  const { plant } = loop;
  // Exploring A throws if a counter passes the limit.
  if (COUNTED_BOUNDS.some((name) => (attacker[name] ?? 0) > MOST_COUNTED)) structure.undetected();
  if (plant.choices.length + loop.choices.length === 0) return true;

  const copyBack = copying(manager, plant.manager, (level) => level & ~TRUTH);
  /** The states that some places have at `levels`, as a set of the closed loop. */
  const statesAt = (places: Bdd, levels: Uint8Array): Bdd => copyBack(structure.projected(places, levels));
  const truths = or(manager, structure.undetected(), structure.exposed());
  const refusal =
    reachedChoice(plant, plant.scenario.plant, plant.choices, (where) =>
      statesAt(and(manager, truths, structure.truly(where)), structure.trueLevels),
    ) ??
    reachedChoice(plant, plant.scenario.supervisor.system, loop.choices, (where) =>
      statesAt(and(manager, structure.undetected(), structure.believed(where)), structure.believedLevels),
    );
  if (refusal) throw refusal;
  const chosen = structure.truly(whereAny(plant.manager, plant.choices));
  return (
    chosen === EMPTY || !meets(manager, structure.exposed(), leadingTo(manager, chosen, structure.unstoppableMoves()))
  );
}
