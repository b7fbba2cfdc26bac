import { packagePath } from "../base/installation.js";

/** The scenarios that come with Feint, best demonstration first. */
export const BUNDLED = [
  "water-tower",
  "level-crossing",
  "water-works",
  "batch-reactor",
  "paper-example",
  "breaker",
  "canal-lock",
  "robot-cell",
  "gas-burner",
  "airlock",
];

export function bundledPath(name: string): string {
  return packagePath("scenarios", `${name}.yaml`);
}
