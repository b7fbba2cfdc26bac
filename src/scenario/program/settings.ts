// Settings: the variables that neither the plant nor the program decides, and that an operator's panel may write.
import { InputError, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { PlcProgram, Slot } from "../../plc/program.js";
import type { Context } from "../load/context.js";
import { type ReadPlc, slotNamed } from "./plcs.js";
import { listedValue } from "./values.js";
import type { Wiring } from "./wiring.js";

/** Whether an input comes from a panel, and not from the field: it is at %Q or %M, and the program only reads it. */
const isFromPanel = ({ role, address }: Slot): boolean => role === "input" && /^%[QM]/.test(address ?? "");

/** Whether a variable with no wire is a setting, provided that an output or the alarm depends on it. */
export function mayBeSetting(slot: Slot, isChanged: boolean): boolean {
  if (slot.role === "input") return isFromPanel(slot) && slot.type.kind !== "bool";
  if (slot.role === "hidden" || slot.role === "constant") return false;
  return slot.address?.startsWith("%M") === true || !(isChanged || slot.isInBlock);
}

/** Why the variable in a slot cannot be listed under `settings`, if it cannot. */
function obstacleTo(slot: number, declared: Slot, { wires, drives }: Wiring): string | undefined {
  if (declared.role === "constant") return "is a constant of the program";
  if (drives.has(slot)) return "drives the plant";
  if (wires.has(slot)) return "reads the plant";
  if (declared.role === "input" && !isFromPanel(declared)) return `is an input; give its value under "inputs"`;
  return undefined;
}

/** The values under `settings`, by slot. Listing a variable says that a panel writes it, so it is a setting in any case. */
export function listedSettings(
  { slots }: PlcProgram,
  plcs: readonly ReadPlc[],
  wiring: Wiring,
  context: Context,
): Map<number, number[]> {
  const listed = new Map<number, number[]>();
  for (const plc of plcs) {
    for (const [name, list] of context.named(plc.keys.settings, "settings")) {
      const path = [...plc.path, "settings", name];
      const location = (): SourceLocation => context.tree.location(path);
      const slot = slotNamed(plc, name, location);
      const obstacle = obstacleTo(slot, slots[slot], wiring);
      if (obstacle) throw new InputError(`${quote(name)} is no setting: it ${obstacle}`, location());
      if (listed.has(slot)) throw new InputError(`the setting ${quote(name)} is given twice`, location());
      const values = context.mentions(list, path).map((mention) => listedValue(mention, slots[slot]));
      if (values.length === 0) throw new InputError(`the setting ${quote(name)} needs a value`, location());
      listed.set(slot, [...new Set(values)]);
    }
  }
  return listed;
}
