// The grammar of locations and edges, and of the statements that a location shares with a component.
import { InputError } from "../../base/errors.js";
import type { Kind } from "../../model/model.js";
import { PhraseParser } from "./phrase-parser.js";
import { unsupported } from "./refusals.js";
import type {
  AssignmentSyntax,
  EdgeEvent,
  EdgeSyntax,
  InvariantSyntax,
  LocationSyntax,
  Reference,
  Statement,
} from "./syntax.js";

export const isKind = (word: string): word is Kind =>
  word === "plant" || word === "requirement" || word === "supervisor";

export class AutomatonParser extends PhraseParser {
  protected atComponent(): boolean {
    const { kind } = this.token;
    if (kind === "<name>") return this.at(":", 1);
    if (!isKind(kind)) return kind === "group" || kind === "automaton";
    return this.at("automaton", 1) || this.at("def", 1) || (this.at(":", 2) && !this.atNamedInvariant());
  }

  /** Whether this is `requirement R1: x > 0;`. An automaton starts alike, but its body never starts with an expression. */
  private atNamedInvariant(): boolean {
    if (this.at("<name>", 3)) return !this.at("<name>", 4) && !this.at(":", 4);
    return ["not", "(", "{", "-", "<number>", "true", "false", "if", "switch"].some((kind) => this.at(kind, 3));
  }

  /** Reads one statement, if one starts here, up to its semicolon. */
  protected statements(): Statement[] | undefined {
    const { kind, location } = this.token;
    if (kind === "initial" || kind === "marked") {
      this.next();
      const bare = this.at(";") || this.at("edge") || this.at("marked") || this.at("initial");
      return [{ form: kind, conditions: bare ? [] : this.phrases(), location }];
    }
    if (this.accept("equation")) {
      return this.list(() => {
        const variable = this.identifier();
        if (this.at("'")) throw unsupported("derivatives, which need time", this.token.location);
        this.expect("=");
        return { form: "equation", ...variable, value: this.phrase() };
      });
    }
    if (!isKind(kind) && kind !== "invariant") return undefined;
    this.next();
    if (isKind(kind)) this.accept("invariant");
    return this.list(() => this.invariant(isKind(kind) ? kind : undefined));
  }

  private invariant(kind: Kind | undefined): InvariantSyntax {
    const { location } = this.token;
    let label: string | undefined;
    if (this.at(":", 1)) {
      label = this.identifier().name;
      this.next();
    }
    let exclusion: InvariantSyntax["exclusion"];
    if (this.at("{") || this.at("needs", 1)) {
      exclusion = { verb: "needs", events: this.eventSet() };
      this.expect("needs");
    }
    const start = this.position;
    const condition = this.phrase();
    const text = this.textSince(start);
    if (!exclusion && this.accept("disables")) exclusion = { verb: "disables", events: this.eventSet() };
    return { form: "invariant", kind, label, condition, text, exclusion, location };
  }

  private eventSet(): Reference[] {
    if (!this.accept("{")) return [this.event()];
    const events = this.list(() => this.event(), "}");
    this.expect("}");
    return events;
  }

  protected event(): Reference {
    if (this.at("tau")) throw unsupported('the event "tau"', this.token.location, "declare an event in its place");
    return this.reference("an event");
  }

  private edgeEvent(): EdgeEvent {
    const event = this.event();
    if (this.accept("?")) return { event, role: "receive" };
    if (!this.accept("!")) return { event };
    const isBare = [",", ";", "when", "now", "do", "goto"].includes(this.token.kind);
    return { event, role: "send", value: isBare ? undefined : this.phrase() };
  }

  protected location(): LocationSyntax {
    const { location } = this.next();
    const name = this.at(":") || this.at(";") ? undefined : this.identifier().name;
    const statements: Statement[] = [];
    const edges: EdgeSyntax[] = [];
    if (this.accept(";")) return { name, statements, edges, location };
    this.expect(":", '":" or ";"');
    for (;;) {
      if (this.at("urgent")) throw unsupported('"urgent" locations, which need time', this.token.location);
      if (this.at("edge")) edges.push(this.edge());
      else {
        const more = this.atComponent() ? undefined : this.statements();
        if (!more) return { name, statements, edges, location };
        for (const statement of more) statements.push(statement);
      }
      this.endStatement();
    }
  }

  private edge(): EdgeSyntax {
    const { location } = this.next();
    if (["when", "do", "now", "goto"].includes(this.token.kind)) {
      throw unsupported('edges with no event, which CIF labels "tau"', location, "declare an event for this one");
    }
    const events = this.list(() => this.edgeEvent());
    const guards = this.accept("when") ? this.phrases() : [];
    if (this.at("now")) throw unsupported('urgent edges ("now"), which need time', this.token.location);
    const assignments = this.accept("do") ? this.assignments() : [];
    const target = this.accept("goto") ? this.identifier("a location") : undefined;
    if (this.at("when") || this.at("do")) throw this.unexpected('";"', '; the order is "when", "do", "goto"');
    return { events, guards, assignments, target, location };
  }

  private assignments(): AssignmentSyntax[] {
    return this.list(() => this.assignment()).flat();
  }

  private assignment(): AssignmentSyntax[] {
    if (this.at("if")) return [{ form: "if", branches: this.branches(() => this.assignments()) }];
    const several = this.accept("(");
    const targets = several ? this.list(() => this.reference("a variable")) : [this.reference("a variable")];
    if (this.at("[")) throw unsupported('lists or tuples ("[")', this.token.location);
    if (several) this.expect(")");
    const { location } = this.expect(":=");
    if (several && !this.accept("(")) throw unsupported("tuples", location, "assign each variable by itself");
    const values = several ? this.phrases() : [this.phrase()];
    if (several) this.expect(")");
    if (values.length !== targets.length) throw new InputError('the two sides of ":=" differ in length', location);
    return targets.map((target, at) => ({ form: "assign", target, value: values[at] }));
  }
}
