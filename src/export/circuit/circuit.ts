import { packageVersion } from "../../base/installation.js";
import type { ExportSource } from "../source.js";
import { Aig } from "./aig.js";
import { attackedLoop } from "./attacked-loop.js";

/** The attacked loop in binary AIGER. Its one output can become true exactly if the verdict is not `robust`. */
export function exportAiger(source: ExportSource): Uint8Array {
  const aig = new Aig();
  const literal = attackedLoop(aig, source);
  return aig.toAiger({ name: "damage", literal }, `Feint ${packageVersion()}: ${source.scenario.name}`);
}
