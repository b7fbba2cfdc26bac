/** Collects the statements of the syntax tree that an export's routines stand for. */
import { InputError } from "../../base/errors.js";
import type { Warning } from "../../base/warning.js";
import type { DataType } from "../../plc/data-types.js";
import { ast } from "../../plc/syntax/build.js";
import { checkProgramLimit, Nesting } from "../../plc/syntax/limits.js";
import type { AstName, AstStatement, AstVariable, Span, TermVariable, TypedTerm } from "../../plc/syntax/tree.js";
import { constantValue } from "./values.js";

/** Thrown where valid code needs what Feint cannot do. The instruction is then code that Feint cannot run. */
export class CannotRun extends Error {}

/** What neither Rockwell's manuals nor real exports confirm, by the code of its warning, and what Feint does there. */
const UNCONFIRMED = {
  "logix-division": "a division of integers drops the fraction, and one by zero gives the dividend",
  "logix-mixed-division": "in an expression with a REAL, a division of integers keeps its fraction",
  "logix-zero-preset": "a timer with a preset of 0 is done in the scan that starts it",
  "logix-exact-time": "a timer's ACC meets each multiple of the tick exactly, and no scan steps over one",
  "logix-timer-bit": "TOF clears TT on a true rung, and RTO sets EN when it is done and clears DN in prescan",
  "logix-counter-done": "a counter on a false rung leaves DN as it is, also if ACC or PRE has changed",
  "logix-equal-limits": "LIM with equal limits is true for that value alone",
  "logix-written-preset": "the preset in the rung's text replaces the one that the tag has saved",
  "logix-enable-out": "EnableOut, and the rung after an Add-On Instruction, follow the rung before it",
  "logix-enable-in-false": "an Add-On Instruction passes its outputs on after its EnableInFalse routine",
  "logix-precedence": "comparisons bind tighter than AND, OR and XOR",
  "logix-overlap": "COP into a later part of its own source copies from the first element up",
} as const;

export type Unconfirmed = keyof typeof UNCONFIRMED;

export class Code {
  /** The variables that the export does not declare. */
  readonly variables: AstVariable[] = [];
  /** For each rung or line, the number of values in it that Feint cannot compute. */
  readonly unknowns = new Map<string, number>();
  /** What may change a verdict, whatever the outputs depend on. */
  readonly warnings: Warning[] = [];
  /** Counts the conditions and loops that are open. */
  readonly nesting = new Nesting();
  private statements: AstStatement[] = [];
  private size = 0;
  private labels = 0;
  private hiddenCount = 0;
  /** The labels that a jump has been emitted for since they were last marked. Code emitted meanwhile may be skipped. */
  private readonly awaited = new Set<AstName>();
  private loops = 0;

  /** `span` is the rung or the line that is being read. A draft, the first pass, only finds how tags are used. */
  constructor(
    public span: Span,
    readonly isDraft: boolean,
  ) {}

  error(cause: string): InputError {
    return new InputError(cause, this.span);
  }

  /** Counts work towards the limit on a program's size. */
  grow(terms: number): void {
    this.size += terms;
    checkProgramLimit("size", this.size, this.span);
  }

  emit(statement: AstStatement): void {
    this.statements.push(statement);
  }

  emitAll(statements: readonly AstStatement[]): void {
    for (const statement of statements) this.statements.push(statement);
  }

  /** Runs `work`, and returns the statements that it emits, instead of appending them, with its result. */
  collected<T>(work: () => T): [AstStatement[], T] {
    const [outer, inner, { span }] = [this.statements, [] as AstStatement[], this];
    this.statements = inner;
    try {
      return [inner, work()];
    } finally {
      this.statements = outer;
      this.span = span;
    }
  }

  /** The same, for statements that may or may not run. */
  nested(work: () => void): AstStatement[] {
    return this.nesting.within(this.span, () => this.collected(work)[0]);
  }

  assign(target: TypedTerm, value: TypedTerm): void {
    // Lowering counts at least four terms for an assignment, so the limit on size is met here as early.
    this.grow(4);
    if (!this.isDraft) this.emit(ast.assign(ast.term(target, this.span), ast.term(value, this.span)));
  }

  when(condition: TypedTerm, ifTrue: () => void, ifFalse?: () => void): void {
    if (condition.form === "constant") (condition.value ? ifTrue : ifFalse)?.();
    else {
      const [body, otherwise] = [this.nested(ifTrue), ifFalse ? this.nested(ifFalse) : []];
      if (!this.isDraft && body.length + otherwise.length > 0)
        this.emit(ast.if(ast.term(condition, this.span), body, otherwise));
    }
  }

  /** A loop that goes round until `work` emits an `exit`. */
  loop(work: () => void): void {
    this.loops++;
    try {
      this.emit({ form: "while", condition: ast.bool(true, this.span), body: this.nested(work), span: this.span });
    } finally {
      this.loops--;
    }
  }

  /** Emits code that Feint cannot run, which may write these variables. `what` names it in messages. */
  opaque(what: string, variables: readonly TermVariable[]): void {
    const { span } = this;
    const emit = (): void =>
      this.emit({ form: "opaque", what, writes: variables.map((each) => ast.term(each, span)), span });
    const cause = `Feint cannot run ${what}, and takes it to give the same in every round of its loop`;
    if (this.loops === 0) emit();
    else
      this.assuming("logix-loop-input", cause, () => {
        emit();
        // An assumption covers the slots that its statements assign, so each is assigned to itself.
        for (const variable of variables) this.assign(variable, variable);
      });
  }

  /** A name for a label that no other has. */
  label(): AstName {
    return ast.name(`label ${this.labels++}`, this.span);
  }

  jump(name: AstName): void {
    this.awaited.add(name);
    this.emit({ form: "jump", name, span: this.span });
  }

  mark(name: AstName): void {
    this.awaited.delete(name);
    this.emit({ form: "label", name, span: this.span });
  }

  /** Whether what is emitted now runs in every scan. */
  get isCertain(): boolean {
    return this.nesting.depth === 0 && this.awaited.size === 0;
  }

  /** A new hidden variable. No tag can have its name. */
  hidden(type: DataType, initial = 0): TermVariable {
    const key = `(${this.hiddenCount++})`;
    checkProgramLimit("slots", this.hiddenCount, this.span);
    if (!this.isDraft) {
      const { span } = this;
      const first = initial === 0 ? undefined : ast.term(constantValue(initial, type), span);
      const name = { text: "a value within a rung", key, span };
      this.variables.push({ name, section: "VAR", type: ast.type(type.name, span), role: "hidden", initial: first });
    }
    return { form: "variable", type, key };
  }

  /** A new hidden variable that is given a value here. */
  holding(value: TypedTerm): TermVariable {
    const variable = this.hidden(value.type);
    this.assign(variable, value);
    return variable;
  }

  /** The value that an expression has now, whatever is assigned later. */
  snapshot(value: TypedTerm): TypedTerm {
    return value.form === "constant" ? value : this.holding(value);
  }

  /** A value that rests on what is not confirmed. It is stored, so that the warning can follow its variable. */
  doubtful(fact: Unconfirmed, value: TypedTerm): TypedTerm {
    return this.unconfirmed(fact, () => this.holding(value));
  }

  /** Emits statements that get a warning if an output depends on them. */
  assuming<T>(code: string, cause: string, work: () => T): T {
    const [body, result] = this.collected(work);
    if (body.length > 0) this.emit({ form: "assuming", code, cause, body, span: this.span });
    return result;
  }

  /** Emits statements that rest on an `UNCONFIRMED` fact. If `fact` is false, they get no warning. */
  unconfirmed<T>(fact: Unconfirmed | false, work: () => T): T {
    if (!fact) return work();
    return this.assuming(fact, `Feint takes it that ${UNCONFIRMED[fact]}, which no controller has confirmed`, work);
  }
}
