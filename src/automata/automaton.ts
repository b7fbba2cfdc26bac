import { checkMemory } from "../base/budget.js";
import { getOrCompute } from "../base/cached.js";
import { InputError, type SourceLocation } from "../base/errors.js";
import { quote } from "../base/text.js";

export interface Transition {
  readonly from: number;
  readonly event: number;
  readonly to: number;
  readonly weight: number;
}

/** An automaton whose events are numbered outside it, so that several can share them. */
export interface Module {
  readonly name: string;
  readonly states: readonly string[];
  readonly alphabet: readonly number[];
  readonly initial: readonly number[];
  readonly marked: readonly number[];
  readonly transitions: readonly Transition[];
}

export interface EventFlags {
  readonly controllable: boolean;
  readonly observable: boolean;
}

/** An automaton as a file holds it, with event names of its own. */
export interface Automaton extends Omit<Module, "alphabet"> {
  readonly events: readonly string[];
  /** The flags of each event. They are missing where the source has no way to say. */
  readonly flags: readonly (EventFlags | undefined)[];
  /** The format's default for an event with no flags. Flags that another module gives the event take precedence. */
  readonly presumedFlags?: EventFlags;
  readonly declaresAlphabet: boolean;
  /** States that the source itself calls unsafe. */
  readonly forbidden: readonly number[];
  /** The fault of a file that is so damaged that its own tool takes it for an empty automaton. A scenario refuses it. */
  readonly fault?: InputError;
}

/** Numbers names in the order in which they are first met. */
export class Names {
  readonly list: string[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.add(name);
  }

  add(name: string): number {
    return getOrCompute(this.numbers, name, () => this.list.push(name) - 1);
  }

  find(name: string): number | undefined {
    return this.numbers.get(name);
  }
}

/** Collects an automaton, and holds the rules that are the same in every format. */
export class AutomatonBuilder {
  readonly states = new Names();
  readonly events = new Names();
  readonly flags: (EventFlags | undefined)[] = [];
  readonly initial = new Set<number>();
  readonly marked = new Set<number>();
  readonly forbidden = new Set<number>();
  declaresAlphabet = false;
  private readonly transitions = new Map<string, Transition>();

  /** Adds a transition. `location` is called only for an error, since finding a line can be slow. */
  addTransition(from: number, event: number, to: number, weight: number, location: () => SourceLocation): void {
    const key = `${from} ${event} ${to}`;
    // An edge between two groups of states stands for many transitions, so a small file can make a huge automaton.
    if (this.transitions.size % 0x10000 === 0xffff) checkMemory(0);
    const known = this.transitions.get(key);
    if (known === undefined) this.transitions.set(key, { from, event, to, weight });
    else if (known.weight !== weight) {
      const names = [this.states.list[from], this.events.list[event], this.states.list[to]].map(quote).join(", ");
      throw new InputError(`the transition [${names}] has two weights, ${known.weight} and ${weight}`, location());
    }
  }

  build(name: string): Automaton {
    return {
      name,
      states: this.states.list,
      events: this.events.list,
      flags: this.events.list.map((_, event) => this.flags[event]),
      declaresAlphabet: this.declaresAlphabet,
      initial: [...this.initial],
      marked: [...this.marked],
      forbidden: [...this.forbidden],
      transitions: [...this.transitions.values()],
    };
  }
}
