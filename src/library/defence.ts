import { checkCount } from "../base/errors.js";
import * as protecting from "../defence/protections.js";
import { type Irreparable, type Repaired, repair } from "../defence/repair.js";
import { checkThreshold, DEFAULT_THRESHOLD, type Verification, verification } from "../defence/verify.js";
import type { Threshold } from "../scenario/verdicts.js";
import { type Analysis, analyses } from "./analysis.js";
import { checkOptions, NAMES, NUMBER, TEXT } from "./options.js";

/** Whether the verdict is better than `against`, which is `late-alarm` by default. */
export function verify(
  analysis: Analysis,
  options: { readonly against?: Threshold } = {},
  ...surplus: never[]
): Verification {
  checkOptions("verify", options, { against: TEXT }, surplus);
  return verification(analyses.open(analysis), options.against ?? DEFAULT_THRESHOLD);
}

/** The minimal sets of sensors and actuators whose protection makes the verdict better than `against`. */
export function findProtections(
  analysis: Analysis,
  options: { readonly against?: Threshold; readonly limit?: number } = {},
  ...surplus: never[]
): protecting.Protections {
  checkOptions("findProtections", options, { against: TEXT, limit: NUMBER }, surplus);
  const limit = options.limit === undefined ? undefined : checkCount("limit", options.limit, 1);
  return protecting.findProtections(
    analyses.open(analysis),
    checkThreshold(options.against ?? DEFAULT_THRESHOLD),
    limit,
  );
}

/** If one exists, `yaml` is the whole scenario with it. It needs no other file, but for a `model`. */
export type RobustSupervisor = (Repaired & { readonly yaml: string }) | Irreparable;

/** A robust, locally maximal supervisor. `prefer` lists the events to keep allowed first. */
export function findRobustSupervisor(
  analysis: Analysis,
  options: { readonly prefer?: readonly string[] } = {},
  ...surplus: never[]
): RobustSupervisor {
  checkOptions("findRobustSupervisor", options, { prefer: NAMES }, surplus);
  const result = repair(analyses.open(analysis), options.prefer ?? [], { asJson: false });
  if (!result.exists) return result;
  const { text, ...rest } = result;
  return { ...rest, yaml: text };
}
