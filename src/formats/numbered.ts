// An automaton whose file gives its states and events ids, and writes its transitions by those.

import { AutomatonBuilder, type EventFlags } from "../automata/automaton.js";
import { distinct, quote } from "../base/text.js";
import type { Warning } from "../base/warning.js";
import type { FileAutomaton } from "./component.js";
import { tagOf, type XmlElement, type XmlFile } from "./xml.js";

interface Listed {
  readonly element: XmlElement;
  /** The state's name. Its id serves where it has none. */
  readonly name: string | undefined;
}

interface ListedState extends Listed {
  readonly initial: boolean;
  readonly marked: boolean;
  readonly forbidden?: boolean;
}

export class NumberedAutomaton {
  readonly builder = new AutomatonBuilder();
  readonly warnings: Warning[] = [];
  private readonly ids = { state: new Map<string, number>(), event: new Map<string, number>() };

  constructor(
    private readonly xml: XmlFile,
    states: readonly ListedState[],
    events: readonly (Listed & EventFlags)[],
  ) {
    const { builder } = this;
    builder.declaresAlphabet = true;
    const written = states.map((state) => this.nameOf(state));
    const seen = new Set<string>();
    const names = distinct(
      written.map((name, s) => (seen.size < seen.add(name).size ? name : `${name}#${states[s].element.attributes.id}`)),
    );
    states.forEach(({ element, initial, marked, forbidden }, s) => {
      this.list("state", element, builder.states.add(names[s]));
      if (initial) builder.initial.add(s);
      if (marked) builder.marked.add(s);
      if (forbidden) builder.forbidden.add(s);
    });
    const namesake = names.findIndex((name, s) => name !== written[s]);
    if (namesake >= 0) {
      const text = `several states are named ${quote(written[namesake])}, so Feint calls this one ${quote(names[namesake])}`;
      this.warnings.push(xml.warning("state-renamed", states[namesake].element, text));
    }
    for (const listed of events) {
      const { element, controllable, observable } = listed;
      const event = builder.events.add(this.nameOf(listed));
      const earlier = builder.flags[event];
      if (earlier && (earlier.controllable !== controllable || earlier.observable !== observable))
        throw xml.error(element, `the event ${quote(this.nameOf(listed))} is listed twice, with different flags`);
      builder.flags[event] = { controllable, observable };
      this.list("event", element, event);
    }
  }

  private nameOf({ element, name }: Listed): string {
    return name?.trim().normalize("NFC") || this.xml.required(element, "id");
  }

  private list(what: "state" | "event", element: XmlElement, number: number): void {
    const id = this.xml.required(element, "id");
    if (this.ids[what].has(id)) throw this.xml.error(element, `two ${what}s have the id ${quote(id)}`);
    this.ids[what].set(id, number);
  }

  /** The state or event whose id is in this attribute. */
  find(what: "state" | "event", element: XmlElement, attribute: string): number {
    const id = this.xml.required(element, attribute);
    const number = this.ids[what].get(id);
    if (number !== undefined) return number;
    throw this.xml.error(element, `<${tagOf(element)}> names the id ${quote(id)}, which no ${what} has`);
  }

  connect(element: XmlElement, source: string, event: number, target: string): void {
    const [from, to] = [this.find("state", element, source), this.find("state", element, target)];
    this.builder.addTransition(from, event, to, 1, () => this.xml.location(element));
  }

  build(name: string): FileAutomaton {
    return { ...this.builder.build(name), warnings: this.warnings };
  }
}
