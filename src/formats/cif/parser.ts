// The grammar of a file: its components, declarations, locations and edges.
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { type FileLimits, MAX_NESTING, nestedTooDeep } from "../../files/limits.js";
import type { Kind } from "../../model/model.js";
import { FILE, tokenize } from "./lexer.js";
import { PhraseParser, unquoted } from "./phrase-parser.js";
import { lacksKind, unsupported } from "./refusals.js";
import type {
  AssignmentSyntax,
  Body,
  ChannelType,
  Declaration,
  EdgeEvent,
  EdgeSyntax,
  FileSyntax,
  Identifier,
  Import,
  InvariantSyntax,
  LocationSyntax,
  Parameter,
  Reference,
  Statement,
  VariableSyntax,
} from "./syntax.js";

const INPUT_OUTPUT = new Set(["print", "printfile", "svgcopy", "svgfile", "svgin", "svgmove", "svgout"]);
const IN_AUTOMATA_ONLY = new Set(["disc", "alphabet", "monitor", "location", "edge"]);

const isKind = (word: string): word is Kind => word === "plant" || word === "requirement" || word === "supervisor";

export function parseFile(text: string, file: string, limits: FileLimits): FileSyntax {
  const warnings: Warning[] = [];
  const onAnnotation = (name: string, location: SourceLocation): void => {
    // The one annotation that changes what ESCET synthesizes.
    if (name !== "requirement:reachable") return;
    const cause = "this reachability requirement is skipped, so ESCET's supervisor may differ";
    warnings.push({ code: "requirement-skipped", cause, location });
  };
  const tokens = tokenize(text, FILE, (line, column) => ({ file, line, column }), limits.items, onAnnotation);
  return { ...new FileParser(tokens, FILE).file(), warnings };
}

class FileParser extends PhraseParser {
  private openBodies = 0;

  file(): Omit<FileSyntax, "warnings"> {
    const imports: Import[] = [];
    let declarations: Declaration[] = [];
    let namespace: Reference | undefined;
    while (!this.at("<end>")) {
      if (this.accept("import")) {
        for (const { text, location } of this.list(() => this.expect("<string>", "a file's path in quotes"))) {
          imports.push({ path: unquoted(text), location });
        }
        this.endStatement();
      } else if (this.accept("namespace")) {
        if (namespace) throw new InputError("a file has at most one namespace", this.token.location);
        namespace = this.reference();
        this.endStatement();
      } else this.member(declarations, false);
    }
    if (!namespace) return { imports, declarations };
    for (const name of namespace.path.toReversed()) {
      declarations = [{ form: "component", name, location: namespace.location, body: { declarations, locations: [] } }];
    }
    return { imports, declarations };
  }

  private member(into: Declaration[], inAutomaton: boolean): void {
    const { kind, location } = this.token;
    if (IN_AUTOMATA_ONLY.has(kind) && !inAutomaton) {
      throw new InputError(`"${kind}" belongs in an automaton, such as "plant name: ... end"`, location);
    }
    if (this.atComponent()) {
      if (inAutomaton) throw new InputError('an automaton cannot hold components; is an "end" missing?', location);
      into.push(kind === "<name>" ? this.instance() : this.component());
    } else if (INPUT_OUTPUT.has(kind)) this.skipStatement();
    else {
      for (const declaration of this.statements() ?? this.declarations()) into.push(declaration);
      this.endStatement();
    }
  }

  private skipStatement(): void {
    for (let brackets = 0; !this.at("<end>") && !(brackets <= 0 && this.at(";")); ) {
      const { kind } = this.next();
      brackets += Number(kind === "(") - Number(kind === ")");
    }
    this.endStatement();
  }

  private instance(): Declaration {
    const identifier = this.identifier();
    this.next();
    const definition = this.reference("the name of a definition");
    this.expect("(");
    const values = this.at(")") ? [] : this.phrases(")");
    this.expect(")");
    this.endStatement();
    return { form: "instance", ...identifier, definition, values };
  }

  private component(): Declaration {
    const { kind: word, location } = this.next();
    if (word === "automaton") throw lacksKind("automata", location);
    const kind = isKind(word) ? word : undefined;
    if (kind) this.accept("automaton");
    const defines = this.accept("def");
    const identifier = this.identifier();
    if (!defines) return { form: "component", ...identifier, body: this.body(identifier, kind) };
    const parameters: Parameter[] = [];
    this.expect("(");
    while (!this.accept(")")) {
      for (const parameter of this.parameters()) parameters.push(parameter);
      if (!this.at(")")) this.expect(";", '";" or ")"');
    }
    return { form: "definition", ...identifier, parameters, body: this.body(identifier, kind) };
  }

  private body({ name, location }: Identifier, kind: Kind | undefined): Body {
    if (++this.openBodies > MAX_NESTING) throw nestedTooDeep(location);
    this.expect(":");
    const declarations: Declaration[] = [];
    const locations: LocationSyntax[] = [];
    while (!this.accept("end")) {
      if (this.at("<end>")) throw new InputError(`${quote(name)} has no "end"`, location);
      if (kind && this.at("location")) locations.push(this.location());
      else this.member(declarations, kind !== undefined);
    }
    if (kind && locations.length === 0) throw new InputError(`the automaton ${quote(name)} has no location`, location);
    this.openBodies--;
    return { kind, declarations, locations };
  }

  private parameters(): Parameter[] {
    const names = (): Identifier[] => this.list(() => this.identifier(), ")");
    if (this.accept("location")) return names().map((name) => ({ form: "location", ...name }));
    if (this.accept("alg")) {
      const type = this.type();
      return names().map((name) => ({ form: "alg", ...name, type }));
    }
    if (this.at("<name>")) {
      const definition = this.reference();
      return names().map((name) => ({ form: "component", ...name, definition }));
    }
    const controllable = this.at("event") ? undefined : this.at("controllable");
    if (controllable === false && !this.at("uncontrollable")) {
      throw this.unexpected('a parameter: "alg", "event", "location" or the name of a definition');
    }
    return this.events(true).map(({ name, location }) => ({ form: "event", name, location, controllable }));
  }

  /** The events of one declaration. The `!`, `?` and `~` after a parameter only restrict its use, and are skipped. */
  private events(areParameters = false): (Identifier & { carries?: ChannelType })[] {
    if (this.next().kind !== "event") this.accept("event");
    const hasType = this.at("<name>") ? this.at("<name>", 1) : this.atType() && !this.at(",", 1) && !this.at(";", 1);
    const carries = this.accept("void") ? "void" : hasType ? this.type() : undefined;
    return this.list(() => {
      const identifier = this.identifier("an event's name");
      while (areParameters && ["!", "?", "~"].includes(this.token.kind)) this.next();
      return { ...identifier, carries };
    });
  }

  private declarations(): Declaration[] {
    const { kind: form, text, location } = this.token;
    switch (form) {
      case "controllable":
      case "uncontrollable":
        return this.events().map((event) => ({ form: "event", ...event, controllable: form === "controllable" }));
      case "alphabet":
      case "monitor":
        this.next();
        return [{ form, events: this.at(";") ? [] : this.list(() => this.event()), location }];
      case "type":
        this.next();
        return this.list(() => ({ form, ...this.defined(), type: this.type() }));
      case "enum": {
        this.next();
        const identifier = this.defined();
        // Older releases of CIF put the literals in braces.
        const closer = this.accept("{") ? "}" : ";";
        const literals = this.list(() => this.identifier(), closer);
        if (closer === "}") this.expect(closer);
        return [{ form, ...identifier, literals }];
      }
      case "const":
      case "alg": {
        this.next();
        const type = this.type();
        return this.list(() => {
          if (form === "alg" && !this.at("=", 1)) return { form, ...this.identifier(), type };
          return { form, ...this.defined(), type, value: this.phrase() };
        });
      }
      case "disc":
      case "input": {
        this.next();
        const type = this.type();
        if (form === "input") return this.list(() => ({ form, ...this.identifier(), type, initial: "any" }));
        return this.list(() => ({ form, ...this.identifier(), type, initial: this.start() }));
      }
      case "event":
        throw unsupported("events of no kind", location, 'write "controllable" or "uncontrollable" for "event"');
      case "cont":
        throw unsupported('continuous variables ("cont"), which need time', location);
      case "func":
        throw unsupported('functions ("func")', location, "it reads min, max and abs, and alg variables");
      case "edge":
        throw new InputError("an edge belongs in a location, after its colon", location);
      case "import":
      case "namespace":
        throw new InputError(`"${form}" belongs at the top level of a file`, location);
    }
    throw this.unexpected("a declaration", form === "<name>" ? suggestion(text, [...FILE.keywords], 2) : "");
  }

  /** Reads `name =`, and gives the name. */
  private defined(): Identifier {
    const identifier = this.identifier();
    this.expect("=");
    return identifier;
  }

  private start(): VariableSyntax["initial"] {
    if (this.accept("=")) return [this.phrase()];
    if (!this.accept("in")) return undefined;
    if (this.accept("any")) return "any";
    this.expect("{", '"any" or "{"');
    return this.listUpTo("}", () => this.phrase());
  }

  private atComponent(): boolean {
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
  private statements(): Statement[] | undefined {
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
    return this.accept("{") ? this.listUpTo("}", () => this.event()) : [this.event()];
  }

  private event(): Reference {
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

  private location(): LocationSyntax {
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
