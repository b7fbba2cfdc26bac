import type { FileLimitOptions } from "../files/limits.js";
import type { Power, Unlisted } from "./scenario.js";

/** Lists that replace the scenario's. `"all"` is every event that the power can apply to. */
export type AttackerOverrides = { readonly [power in Power]?: readonly string[] | "all" };

export interface LoadOptions extends AttackerOverrides, FileLimitOptions {
  readonly unlisted?: Unlisted;
}
