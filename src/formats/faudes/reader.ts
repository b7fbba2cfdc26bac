// libFAUDES' .gen format, in its plain, short and XML forms. Every state has an index and may have a name:
// a bare number means the index, and anything else the name.
import { AutomatonBuilder } from "../../automata/automaton.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { type Charge, countUpTo, type FileLimits } from "../../files/limits.js";
import type { AmbiguousFlag, FileAutomaton } from "../component.js";
import { parseWeight } from "../weight.js";
import { readAlphabet, truthOf, UNFLAGGED } from "./events.js";
import { NAMES_SECTION, readNames, respelt } from "./symbols.js";
import { type FaudesToken, Tokens, unescaped } from "./tokens.js";

type Section = "alphabet" | "states" | "transitions" | "initial" | "marked";

const SECTIONS: ReadonlyMap<string, Section> = new Map([
  ...["Alphabet", "A"].map((tag) => [tag, "alphabet"] as const),
  ...["States", "S", "StateSet"].map((tag) => [tag, "states"] as const),
  ...["TransRel", "T", "TransitionRelation"].map((tag) => [tag, "transitions"] as const),
  ...["InitStates", "I"].map((tag) => [tag, "initial"] as const),
  ...["MarkedStates", "M"].map((tag) => [tag, "marked"] as const),
]);
const ITEM_TAGS = new Set(["Consecutive", "State", "Transition"]);

class GenReader {
  private readonly builder = new AutomatonBuilder();
  private readonly byIndex = new Map<number, number>();
  private readonly byName = new Map<string, number>();
  /** A state's name or, if it has none, its index. */
  private readonly labels: (string | number)[] = [];
  private statesListed = false;

  constructor(
    private readonly tokens: Tokens,
    private readonly chargeRange: Charge,
  ) {}

  read(generator: FaudesToken, name: string): FileAutomaton {
    const { tokens, builder } = this;
    const seen = new Set<Section>();
    let ambiguousFlags: AmbiguousFlag[] = [];
    let spellings = new Map<string, string>();
    if (tokens.next.kind === "name" || tokens.next.kind === "index") tokens.take();
    while (tokens.within(generator)) {
      const tag = tokens.take();
      if (tag.kind === "option" || tag.kind === "bits") continue;
      if (tag.kind !== "begin") {
        const stray = `${quote(tag.text)} stands outside every section`;
        if (seen.has("transitions")) throw tokens.error(tag, stray);
        tokens.skip(generator);
        const effect = "which makes libFAUDES read the whole generator as empty";
        const fault = tokens.error(tag, `${stray}, ${effect}; remove the stray text`);
        return { ...new AutomatonBuilder().build(name), fault };
      }
      if (tag.text === NAMES_SECTION) {
        spellings = readNames(tokens, tag);
        continue;
      }
      const section = SECTIONS.get(tag.text);
      if (section === undefined) {
        tokens.passOver(tag, [...SECTIONS.keys()]);
        continue;
      }
      if (seen.has(section)) throw tokens.error(tag, `the generator has a second <${tag.text}> section`);
      if (seen.has("transitions") && (section === "alphabet" || section === "states")) {
        throw tokens.error(tag, `<${tag.text}> must come before the transitions`);
      }
      seen.add(section);
      if (section === "alphabet") ambiguousFlags = readAlphabet(tokens, tag, builder);
      else if (section === "transitions") this.readTransitions(tag);
      else this.readStates(tag, section);
    }
    if (!seen.has("transitions")) throw tokens.error(generator, "the generator has no <TransRel> section");
    for (const label of this.labels) {
      let text = String(label);
      while (typeof label === "number" && this.byName.has(text)) text = `#${text}`;
      builder.states.add(text);
    }
    const [states, events] = [builder.states, builder.events].map(({ list }) => respelt(list, spellings));
    return { ...builder.build(name), states, events, presumedFlags: UNFLAGGED, ambiguousFlags };
  }

  private declare(token: FaudesToken, index: number, name?: string): number {
    if (this.byIndex.has(index) || (name !== undefined && this.byName.has(name))) {
      const title = name === undefined ? index : `${quote(name)} (index ${index})`;
      throw this.tokens.error(token, `the state ${title} is listed twice`);
    }
    const state = this.labels.push(name ?? index) - 1;
    this.byIndex.set(index, state);
    if (name !== undefined) this.byName.set(name, state);
    return state;
  }

  /** The state with an index or a name. If no states are listed, as in the short form, a transition `mayDeclare` one. */
  private find(token: FaudesToken, label: string | number, mayDeclare: boolean): number {
    const state = typeof label === "number" ? this.byIndex.get(label) : this.byName.get(label);
    if (state !== undefined) return state;
    if (mayDeclare) {
      if (this.labels.length > 0 && typeof this.labels[0] !== typeof label)
        throw this.tokens.error(token, "states go by number and by name here; list them under <States>");
      return typeof label === "number"
        ? this.declare(token, label)
        : this.declare(token, this.labels.length + 1, label);
    }
    if (typeof label === "number") throw this.tokens.error(token, `no state has the index ${label}`);
    throw this.tokens.error(token, `no state is named ${quote(label)}${suggestion(label, [...this.byName.keys()])}`);
  }

  private readStates(tag: FaudesToken, section: "states" | "initial" | "marked"): void {
    const { tokens, builder } = this;
    const meet = (token: FaudesToken, index: number | undefined, name: string | undefined): number => {
      if (section === "states") return this.declare(token, index ?? this.labels.length + 1, name);
      const state = this.find(token, index ?? name ?? "", false);
      builder[section].add(state);
      return state;
    };
    while (tokens.within(tag)) {
      const token = tokens.take();
      if (token.kind === "index") meet(token, Number(token.text), undefined);
      else if (token.kind === "name") {
        const [, name, index] = /^(.*[^&])#(\d+)$/s.exec(token.text) ?? [undefined, token.text, undefined];
        if (name === "") throw tokens.error(token, "this state has an empty name");
        meet(token, index === undefined ? undefined : Number(index), unescaped(name));
      } else if (token.kind !== "begin") continue;
      else if (token.text === "Consecutive") {
        const [from, to] = this.readRange(token);
        for (let index = from; index <= to; index++) meet(token, index, undefined);
      } else if (token.text === "State") {
        const [id, name] = [token.attributes?.get("id"), token.attributes?.get("name") || undefined];
        if (id === undefined ? name === undefined : !/^\d+$/.test(id))
          throw tokens.error(token, "<State> needs a number as its id");
        this.readStateTag(token, meet(token, id === undefined ? undefined : Number(id), name));
      } else tokens.passOver(token);
    }
    if (section === "states") this.statesListed = this.labels.length > 0;
  }

  private readStateTag(tag: FaudesToken, state: number): void {
    const { tokens, builder } = this;
    while (tokens.within(tag)) {
      const child = tokens.take();
      if (child.kind !== "begin") continue;
      if (child.text === "Initial" && truthOf(tokens, child)) builder.initial.add(state);
      if (child.text === "Marked" && truthOf(tokens, child)) builder.marked.add(state);
      tokens.passOver(child);
    }
  }

  private readRange(tag: FaudesToken): [number, number] {
    const ends = ["from", "to"].flatMap((key) => tag.attributes?.get(key) ?? []);
    while (this.tokens.within(tag)) ends.push(this.tokens.take().text);
    const [from, to] = ends.map(Number);
    if (ends.length !== 2 || !ends.every((end) => /^\d+$/.test(end)) || to < from) {
      throw this.tokens.error(tag, "<Consecutive> takes two whole numbers, the smaller first");
    }
    const count = Number.isSafeInteger(to) ? to - from + 1 : Number.POSITIVE_INFINITY;
    this.chargeRange(count, () => this.tokens.location(tag));
    return [from, to];
  }

  private readTransitions(section: FaudesToken): void {
    const { tokens } = this;
    while (tokens.within(section)) {
      const first = tokens.take();
      if (first.kind === "begin" && first.text !== "Transition") tokens.passOver(first);
      else if (first.kind === "begin") {
        const [from, event, to] = ["x1", "event", "x2"].map((key) => first.attributes?.get(key));
        if (!from || !event || !to) throw tokens.error(first, "<Transition> needs x1, event and x2");
        const label = (text: string): string | number => (/^\d+$/.test(text) ? Number(text) : text);
        this.addTransition(first, label(from), event, label(to));
        tokens.skip(first);
      } else {
        const [event, to] = [tokens.take(), tokens.take()];
        if ([first, event, to].some(({ kind, text }) => (kind !== "name" && kind !== "index") || text === "")) {
          throw tokens.error(first, "a transition is a state, an event and a state");
        }
        const label = ({ kind, text }: FaudesToken): string | number =>
          kind === "index" ? Number(text) : unescaped(text);
        this.addTransition(first, label(first), unescaped(event.text), label(to));
      }
    }
  }

  private addTransition(token: FaudesToken, fromLabel: string | number, name: string, toLabel: string | number): void {
    const { builder, tokens } = this;
    const from = this.find(token, fromLabel, !this.statesListed);
    const event = builder.declaresAlphabet ? builder.events.find(name) : builder.events.add(name);
    if (event === undefined) {
      const hint = suggestion(name, builder.events.list);
      throw tokens.error(token, `the event ${quote(name)} is not in the alphabet${hint}`);
    }
    const to = this.find(token, toLabel, !this.statesListed);
    builder.addTransition(from, event, to, this.readWeight(), () => tokens.location(token));
  }

  /** Passes over a transition's attributes. `<Weight>` is Feint's own, which libFAUDES skips as it does any other. */
  private readWeight(): number {
    const { tokens } = this;
    let weight = 1;
    for (let token = tokens.next; ; token = tokens.next) {
      const opensSection = token.kind === "begin" && !ITEM_TAGS.has(token.text);
      if (!opensSection && token.kind !== "option" && token.kind !== "bits") return weight;
      tokens.take();
      if (opensSection && token.text === "Weight") weight = parseWeight(tokens.next.text, () => tokens.location(token));
      if (opensSection) tokens.passOver(token);
    }
  }
}

export function readGen(text: string, file: string, name: string, limits: FileLimits): FileAutomaton {
  const tokens = new Tokens(text, file);
  const nextGenerator = (): FaudesToken | undefined => {
    while (tokens.next.kind !== "eof") {
      const token = tokens.take();
      if (token.kind === "begin" && token.text === "Generator") return token;
    }
    return undefined;
  };
  const generator = nextGenerator();
  if (!generator)
    throw tokens.error({ offset: 0 }, text.trim() ? "the file has no <Generator> section" : "the file is empty");
  const chargeRange = countUpTo(limits.rangeStates, "<Consecutive> ranges name", "states");
  const automaton = new GenReader(tokens, chargeRange).read(generator, name);
  const second = nextGenerator();
  if (second) throw tokens.error(second, "the file holds a second generator; save each to a file of its own");
  return automaton;
}
