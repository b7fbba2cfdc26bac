import { packagePath } from "../../base/installation.js";

/** The scenarios that come with Feint, best demonstration first. */
export const BUNDLED = [
  "pumping-station",
  "water-works",
  "water-tower",
  "day-tank",
  "day-tank-mended",
  "level-crossing",
  "batch-reactor",
  "paper-example",
  "breaker",
  "canal-lock",
  "robot-cell",
  "gas-burner",
  "airlock",
];

/** What `play` prints where there is no terminal for a menu. Scripts rely on it. */
export const DEFAULT_SCENARIO = "water-tower";

export function bundledPath(name: string): string {
  return packagePath("scenarios", `${name}.yaml`);
}
