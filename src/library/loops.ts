// A scenario keeps its closed loop, so that each further attacker costs only its own A.

import { closeLoop } from "../analysis/engine-choice.js";
import { Budget, type BudgetOptions } from "../base/budget.js";
import { type ClosedLoop, ENGINES, type EngineChoice } from "../engine/analysis.js";
import { engineOf } from "../wording/command.js";
import { NUMBER, oneOf } from "./options.js";
import type { Loaded } from "./scenario.js";

export interface EngineOptions {
  /** The engine to use. It never changes a verdict, a count or a seeded run. */
  readonly engine?: EngineChoice;
  /** The most states that any one structure may have. With it, `auto` keeps to the explicit engine. */
  readonly maxStates?: number;
  /** The most megabytes for the symbolic engine's diagrams. */
  readonly maxMemory?: number;
}

export const ENGINE_OPTIONS = { engine: oneOf(ENGINES), maxStates: NUMBER, maxMemory: NUMBER };

export interface SharedLoop {
  readonly loop: ClosedLoop;
  readonly settings: string;
  /** The current progress listener. The loop has one `Budget`, so each call that works on it sets its own listener here. */
  readonly progress: { listener: BudgetOptions["onProgress"] };
}

const latest = new WeakMap<Loaded, SharedLoop>();

export function sharedLoop(loaded: Loaded, options: EngineOptions, listener?: BudgetOptions["onProgress"]): SharedLoop {
  const { maxStates = loaded.options.maxStates, maxMemory } = options;
  const engine = engineOf({ ...options, maxStates });
  const settings = `${engine} ${maxStates} ${maxMemory}`;
  let shared = latest.get(loaded);
  if (shared?.settings !== settings) {
    const progress = { listener };
    const budget = new Budget({ maxStates, maxMemory, onProgress: (news) => progress.listener?.(news) });
    shared = { loop: closeLoop(loaded.checked, budget, engine), settings, progress };
    latest.set(loaded, shared);
  }
  shared.progress.listener = listener;
  return shared;
}
