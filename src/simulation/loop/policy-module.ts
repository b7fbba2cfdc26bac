// A policy of the user's own that a command loads from a JavaScript module.
import { existsSync, realpathSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError, isRefusal } from "../../base/errors.js";
import { joined } from "../../base/text.js";
import { isPolicyName, type PolicyName } from "../policies/vocabulary.js";
import { isPolicy, POLICY_METHODS, type Policy, type PolicyFactory } from "./custom-policy.js";

export interface PolicyModule extends PolicyFactory {
  /** The module's path, as it was typed. */
  readonly path: string;
  /** Whether the module exports one policy for all runs, and not a function that makes one for each. */
  readonly isShared: boolean;
}

/** A policy that a flag can name. */
export type NamedPolicy = PolicyName | PolicyModule;

export const policyLabel = (policy: NamedPolicy): string => (typeof policy === "string" ? policy : policy.path);

/** An error of the module's own code, as bad input at the innermost line of the module that its stack names. */
function faultIn(path: string, error: unknown, when: string): Error {
  if (isRefusal(error)) return error;
  const [, after = ""] = String((error as Error | undefined)?.stack).split(
    `${pathToFileURL(realpathSync(path)).pathname}:`,
  );
  const line = Number.parseInt(after, 10) || undefined;
  return new InputError(`${when}: ${String(error).split("\n")[0]}`, { file: path, line });
}

/** The same policy, whose methods fail as bad input. */
function guarded(path: string, made: unknown, run: number): Policy {
  const names = isPolicy(made) ? POLICY_METHODS.filter((name) => made[name]) : [];
  if (names.length === 0) {
    const wanted = `a function that returns an object with any of the methods ${joined(POLICY_METHODS)}`;
    throw new InputError(`the default export must be ${wanted}`, { file: path });
  }
  const methods = made as Record<(typeof names)[number], (situation: unknown) => unknown>;
  const entries = names.map((name) => [
    name,
    (situation: unknown) => {
      try {
        return methods[name](situation);
      } catch (error) {
        throw faultIn(path, error, `the policy's \`${name}\` failed in run ${run}`);
      }
    },
  ]);
  return Object.fromEntries(entries);
}

/** The built-in policy of a name, or else the one that the module at that path exports. */
export async function loadPolicy(path: string): Promise<NamedPolicy> {
  if (isPolicyName(path)) return path;
  if (!existsSync(path) || statSync(path).isDirectory())
    throw new InputError("there is no such module for --policy", { file: path });
  const { default: exported } = await import(pathToFileURL(path).href).catch((error: unknown) => {
    throw faultIn(path, error, "the policy's module cannot be loaded");
  });
  const isShared = typeof exported !== "function";
  if (isShared) guarded(path, exported, 0);
  const factory: PolicyFactory = (identity) => {
    try {
      return guarded(path, isShared ? exported : exported(identity), identity.run);
    } catch (error) {
      throw faultIn(path, error, `the policy could not be made for run ${identity.run}`);
    }
  };
  return Object.assign(factory, { path, isShared });
}
