/** Checks statements, and turns them into the four kinds that a checked program has. */
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { BOOL, DINT } from "../data-types.js";
import type { PlcBranch, PlcExpression, PlcStatement } from "../program.js";
import { ast } from "../syntax/build.js";
import { checkProgramLimit, Nesting } from "../syntax/limits.js";
import { walkAst } from "../syntax/rewrite.js";
import type { AstBody, AstExpression, AstOpaqueCode, AstRange, AstStatement, AstUnit, Span } from "../syntax/tree.js";
import { slotsUsed } from "../traversal.js";
import { type Storage, slotsOf } from "./builder.js";
import { CallInliner } from "./calls.js";
import { hasPart } from "./declarations.js";
import { ExpressionChecker } from "./expressions.js";
import type { LoweringContext } from "./lowering.js";
import { declaredOnce } from "./names.js";
import { assumeOrder } from "./network-order.js";
import { isUnknown, outwardExits } from "./opaque.js";
import { holdsPointer, unitNames } from "./shapes.js";
import {
  binaryOperation,
  constantFolded,
  constantOf,
  converted,
  describedType,
  isWhole,
  logicalNot,
  type Typed,
} from "./typing.js";
import type { Frame } from "./variables.js";

/** Emits the jump that a statement makes. */
type Jump = () => void;

/** A scope, with where RETURN, EXIT, CONTINUE and each label lead. */
interface Context extends Frame {
  readonly jumps: Partial<Record<"return" | "exit" | "continue", Jump>>;
  readonly labels?: ReadonlyMap<string, Jump>;
}

/** A branch that is yet to be checked. */
interface PendingBranch {
  readonly condition: () => PlcExpression;
  readonly body: AstBody;
}

export class StatementLowering {
  readonly checker: ExpressionChecker;
  readonly calls: CallInliner;
  private readonly nesting = new Nesting();
  /** How many loops the current statement lies within, through any calls. */
  private loops = 0;

  constructor(private readonly lowering: LoweringContext) {
    this.checker = new ExpressionChecker(lowering, () => this.calls);
    this.calls = new CallInliner(lowering, this.checker, (frame, unit, caller) => this.run(frame, unit, caller));
  }

  /** Emits one run of a unit's body. */
  private run(frame: Frame, unit: AstUnit, caller: Span): void {
    const { builder, warnings } = this.lowering;
    if (unit.refusal) throw unit.refusal;
    for (const warning of unit.warnings ?? []) warnings.add(warning);
    const [accessed, outer] = [builder.accessed, builder.caller];
    builder.caller = unit.isStandard ? caller : undefined;
    for (const { section, name } of unit.variables)
      if (section === "VAR_TEMP") builder.reset(frame.variables.get(name.key) as Storage, name.span);
    this.block("block", unit.name.span, (leave) => this.statements(unit.body, { ...frame, jumps: { return: leave } }));
    [builder.accessed, builder.caller] = [accessed, outer];
  }

  /** Emits what `work` emits within a block or a loop, which it can leave. A block that is never left needs no label. */
  private block(form: "block" | "loop", location: Span, work: (leave: Jump) => void): void {
    const { builder } = this.lowering;
    const label = builder.newLabel();
    let left = false;
    const [body] = builder.collected(() =>
      work(() => {
        left = true;
        builder.emit({ form: "exit", label });
      }),
    );
    if (left) builder.emit({ form, label, body, location });
    else builder.emitAll(body);
  }

  /**
   * Emits code that lies in a loop. An unknown condition there may differ from round to round, which one input cannot
   * model. So a statement that has one is over-approximated as a whole, and so is the loop if that may leave it.
   */
  private repeated(span: Span, work: () => void): void {
    const { builder, opaque } = this.lowering;
    const before = opaque.undecided;
    opaque.undecided = undefined;
    const [emitted] = builder.collected(work);
    const origin = opaque.undecided;
    opaque.undecided = before;
    if (origin) opaque.replace(emitted, origin, span);
    else builder.emitAll(emitted);
  }

  private loop(span: Span, work: (leave: Jump) => void): void {
    this.loops++;
    this.repeated(span, () => this.block("loop", span, work));
    this.loops--;
  }

  private statements(body: AstBody, context: Context): void {
    if (body.length === 0) return;
    this.nesting.within(body[0].span, () => {
      if (body.some(({ form }) => form === "label")) this.labelled(body, context);
      else for (const statement of body) this.statement(statement, context);
    });
  }

  /**
   * Statements with labels among them. Each stretch between labels runs unless `wanted` holds the number of a later one.
   * If any jump leads back, the whole is a loop.
   */
  private labelled(body: AstBody, context: Context): void {
    const { builder } = this.lowering;
    const { span } = body[0];
    const marks = body.flatMap((statement) => (statement.form === "label" ? statement : []));
    const keys = [...declaredOnce(marks).keys()];
    const stretches: AstStatement[][] = [[]];
    let leadsBack = false;
    for (const statement of body) {
      if (statement.form === "label") stretches.push([]);
      else stretches[stretches.length - 1].push(statement);
      walkAst([statement], (node) => {
        const at = node.form === "jump" ? keys.indexOf(node.name.key) : -1;
        leadsBack ||= at >= 0 && at + 1 < stretches.length;
      });
    }
    checkProgramLimit("chain", keys.length, span);
    const wanted = builder.temporary(DINT, span);
    const want = (at: number): void => builder.assign(wanted, constantOf(at, DINT, span), span);
    const pass = (again?: Jump): void =>
      stretches.forEach((stretch, at) => {
        builder.branch(constantFolded("le", BOOL, [wanted, constantOf(at, DINT, span)], span), () =>
          this.block("block", span, (leave) => {
            const labels = new Map(context.labels);
            keys.forEach((key, mark) => {
              labels.set(key, () => {
                want(mark + 1);
                (mark >= at ? leave : again)?.();
              });
            });
            for (const statement of stretch) this.statement(statement, { ...context, labels });
          }),
        );
      });
    want(0);
    if (!leadsBack) pass();
    else
      this.loop(span, (exit) =>
        this.block("block", span, (again) => {
          pass(again);
          exit();
        }),
      );
  }

  private statement(statement: AstStatement, context: Context): void {
    const { builder } = this.lowering;
    builder.grow(1, statement.span);
    builder.accessed = new Set();
    if (this.loops > 0) this.repeated(statement.span, () => this.single(statement, context));
    else this.single(statement, context);
  }

  private single(statement: AstStatement, context: Context): void {
    const { builder, assumptions } = this.lowering;
    const { checker } = this;
    const { span } = statement;
    switch (statement.form) {
      case "assign":
        checker.store(checker.target(statement.target, context), checker.evaluate(statement.value, context), span);
        break;
      case "call":
        return void this.calls.inline(statement, context);
      case "opaque":
        this.opaque(statement, context);
        break;
      case "if": {
        const branches = statement.branches.map(({ condition, body }) => ({
          condition: () => checker.condition(condition, context),
          body,
        }));
        this.conditional(branches, statement.otherwise, context, span);
        break;
      }
      case "case":
        this.cases(statement, context);
        break;
      case "for":
        this.counting(statement, context);
        break;
      case "while":
        this.loop(span, (exit) => {
          builder.branch(logicalNot(checker.condition(statement.condition, context), span), exit);
          this.round(statement, exit, context);
        });
        break;
      case "repeat":
        this.loop(span, (exit) => {
          this.round(statement, exit, context);
          builder.branch(checker.condition(statement.condition, context), exit);
        });
        break;
      case "assuming": {
        const [body] = builder.collected(() => this.statements(statement.body, context));
        const slots = outwardExits(body).size > 0 ? undefined : [...slotsUsed(body).written];
        assumptions.push({ code: statement.code, cause: statement.cause, location: span, slots });
        builder.emitAll(body);
        break;
      }
      case "networks": {
        const bodies = statement.body.map((inner) => builder.collected(() => this.statement(inner, context))[0]);
        assumeOrder(statement, bodies, this.lowering);
        builder.emitAll(bodies.flat());
        break;
      }
      case "label":
        break;
      case "jump": {
        const jump = context.labels?.get(statement.name.key);
        if (!jump) throw new InputError(`there is no label ${quote(statement.name.text)} to jump to from here`, span);
        jump();
        break;
      }
      default: {
        const jump = context.jumps[statement.form];
        if (!jump) throw new InputError(`${statement.form.toUpperCase()} must be within a loop`, span);
        jump();
      }
    }
  }

  private opaque({ what, writes, mentions = [], reads = [], span }: AstOpaqueCode, context: Context): void {
    const { builder, opaque, variables, declarations } = this.lowering;
    const memoryOf = (path: AstExpression): Storage[] => {
      const value = this.checker.evaluate(path, context);
      return "shape" in value ? [value] : isUnknown(value) && value.memory ? [value.memory] : [];
    };
    const isInput = (key: string): boolean =>
      context.unit.variables.some(({ name, section }) => name.key === key && section === "VAR_INPUT");
    const keys = writes === "unit" ? [...context.variables.keys(), ...mentions] : mentions;
    const mentioned = variables.mentioned(keys, context);
    for (const storage of [...reads.flatMap(memoryOf), ...mentioned]) builder.noteUsed(storage);
    const listed = writes === "unit" ? [] : writes.flatMap(memoryOf).flatMap(slotsOf);
    const assignable = keys.filter((key) => !isInput(key));
    const slots = [...listed, ...variables.writableThrough(assignable, context)];
    const runsCode = keys.some((key) => declarations.units.has(key) || hasPart(context.unit, key));
    const follows = mentioned.some(
      ({ shape }) => holdsPointer(shape) || unitNames(shape).some((key) => declarations.units.has(key)),
    );
    const pointers = runsCode || follows ? "any" : undefined;
    opaque.emit({ what, location: span }, { slots, pointers }, span);
  }

  /** Emits the body of a loop. */
  private round({ body, span }: { body: AstBody; span: Span }, exit: Jump, context: Context): void {
    this.block("block", span, (next) =>
      this.statements(body, { ...context, jumps: { ...context.jumps, exit, continue: next } }),
    );
  }

  /** A FOR loop. Its end and its step are evaluated in every round. */
  private counting(loop: AstStatement & { form: "for" }, context: Context): void {
    const { builder } = this.lowering;
    const { checker } = this;
    const { counter, to, span } = loop;
    const count = checker.value(counter, context);
    if (!isUnknown(count) && !isWhole(count.type))
      throw new InputError(`FOR counts in an integer, but this is ${count.type.name}`, counter.span);
    const step = loop.by ?? ast.integer(1, span);
    const holds = (sign: "<" | ">", left: AstExpression, right: AstExpression): PlcExpression =>
      checker.condition(ast.binary(sign, left, right, right.span), context);
    this.single(ast.assign(counter, loop.from, span), context);
    this.loop(span, (exit) => {
      const rises = holds(">", step, ast.integer(0, span));
      const leaveIf = (sign: "<" | ">") => () => builder.branch(holds(sign, counter, to), exit);
      if (rises.form === "constant") leaveIf(rises.value ? ">" : "<")();
      else builder.branch(rises, leaveIf(">"), leaveIf("<"));
      this.round(loop, exit, context);
      this.single(ast.assign(counter, ast.binary("+", counter, step, span), span), context);
    });
  }

  private cases(statement: AstStatement & { form: "case" }, context: Context): void {
    const { builder, opaque } = this.lowering;
    const { span } = statement.selector;
    const value = this.checker.value(statement.selector, context);
    const given = isUnknown(value) ? (value.asType?.(DINT) ?? value) : value;
    if (!isUnknown(given) && (given.type.kind === "real" || given.type.kind === "time"))
      throw new InputError(`CASE needs an integer or an enumeration, but this is ${describedType(given)}`, span);
    const selector = isUnknown(given)
      ? given
      : { ...given, node: builder.shared(converted(given.node, given.type, span), span) };
    const compared = (sign: string, label: AstExpression): PlcExpression => {
      const value = this.checker.value(label, { unit: context.unit });
      const unknown = [selector, value].find(isUnknown);
      if (unknown) return opaque.condition(unknown.origin, label.span);
      return binaryOperation(sign, selector as Typed, value as Typed, label.span, this.lowering.dialect).node;
    };
    const matches = ({ low, high }: AstRange): PlcExpression =>
      high ? constantFolded("and", BOOL, [compared(">=", low), compared("<=", high)], low.span) : compared("=", low);
    // An unknown label emits statements. All labels are lowered before the branches, or each would nest the rest.
    const branches = statement.branches.map(({ labels, body }) => {
      const condition = labels.map(matches).reduce((any, one) => constantFolded("or", BOOL, [any, one], span));
      return { condition: () => condition, body };
    });
    this.conditional(branches, statement.otherwise, context, statement.span);
  }

  private conditional(pending: readonly PendingBranch[], otherwise: AstBody, context: Context, span: Span): void {
    const { builder } = this.lowering;
    const lowered = (body: AstBody): PlcStatement[] => builder.collected(() => this.statements(body, context))[0];
    const branches: PlcBranch[] = [];
    for (const [at, branch] of pending.entries()) {
      const [calls, condition] = builder.collected(branch.condition);
      if (calls.length > 0 && at > 0) {
        // The calls in this condition are made only if no earlier one holds.
        const rest = [{ ...branch, condition: () => condition }, ...pending.slice(at + 1)];
        const [later] = builder.collected(() =>
          this.nesting.within(span, () => this.conditional(rest, otherwise, context, span)),
        );
        builder.emit({ form: "if", branches, otherwise: [...calls, ...later] });
        return;
      }
      builder.emitAll(calls);
      branches.push({ condition, body: lowered(branch.body) });
    }
    builder.emit({ form: "if", branches, otherwise: lowered(otherwise) });
  }
}
