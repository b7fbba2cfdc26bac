import type { Automaton, EventFlags } from "../automata/automaton.js";
import type { SourceLocation } from "../base/errors.js";
import type { Warning } from "../base/warning.js";
import type { Model } from "../model/model.js";

export const COMPONENT_KINDS = ["PLANT", "SPEC", "SUPERVISOR", "PROPERTY"] as const;

export interface AmbiguousFlag {
  readonly event: string;
  readonly flag: keyof EventFlags;
  readonly warning: Warning;
}

/** A plain automaton of a model file. */
export interface FileAutomaton extends Automaton {
  /** One of COMPONENT_KINDS, or UNDEFINED, where the format has kinds. */
  readonly kind?: string;
  /** Warnings about how it is written. */
  readonly warnings?: readonly Warning[];
  /** Warnings about an event's flags, which are dropped if the scenario sets that flag under `events`. */
  readonly ambiguousFlags?: readonly AmbiguousFlag[];
}

/** A file as the scenario key `model` takes it. */
export interface ModelReading {
  readonly model: Model;
  readonly warnings: Warning[];
  /** A supervisor with no initial state, which is not in `model`. Supremica saves one when synthesis finds none. */
  readonly emptySupervisor?: { readonly name: string; readonly location: SourceLocation };
}
