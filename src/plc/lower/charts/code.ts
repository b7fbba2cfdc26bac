/** The variables of a chart, and short ways to write the code that runs it. */
import { InputError } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import { ast } from "../../syntax/build.js";
import type {
  AstExpression,
  AstName,
  AstStatement,
  AstStep,
  AstTimer,
  AstType,
  AstVariable,
  Span,
} from "../../syntax/tree.js";
import { declaredOnce, nearestName } from "../names.js";

/** A balanced tree of one operator, which stays shallow however many operands there are. */
function joined(operator: "AND" | "OR", terms: readonly AstExpression[]): AstExpression {
  if (terms.length === 1) return terms[0];
  const half = terms.length >> 1;
  return ast.binary(operator, joined(operator, terms.slice(0, half)), joined(operator, terms.slice(half)));
}

export const conjunction = (...terms: AstExpression[]): AstExpression => joined("AND", terms);
export const disjunction = (terms: readonly AstExpression[], span: Span): AstExpression =>
  terms.length === 0 ? ast.bool(false, span) : joined("OR", terms);

export const setTo = (target: AstExpression, value: boolean, span: Span): AstStatement =>
  ast.assign(target, ast.bool(value, span), span);
export const zeroed = (target: AstExpression, span: Span): AstStatement => ast.assign(target, ast.time(0, span), span);

/** The name of a clock within a step or a delay. It is no identifier, so the user's code cannot name it. */
export const CLOCK = "(CLOCK)";

/** The terms for one step. */
export interface StepTerms {
  readonly step: AstStep;
  /** `Step.X`. */
  readonly active: AstExpression;
  /** `Step.T`, which keeps its value once the step is left. */
  readonly time: AstExpression;
  /** The time since it was entered, or 0 if it is not active. */
  readonly clock: AstExpression;
  /** Whether it was active before the transitions last fired. */
  readonly wasActive: AstExpression;
}

/** Holds in the call in which a step was left. */
export const wasLeft = ({ active, wasActive }: StepTerms): AstExpression => conjunction(wasActive, ast.not(active));

export class ChartVariables {
  readonly declared: AstVariable[] = [];
  /** The statements that put them all back as they were at the start. */
  readonly restart: AstStatement[] = [];
  readonly steps: readonly StepTerms[];
  /** The flag that is false in the chart's first call. It is declared only if `wasEntered` needs it. */
  hasStarted: AstExpression | undefined;
  private readonly byKey: ReadonlyMap<string, StepTerms>;

  /** `chart` is the name of the unit or the action that the chart is the body of. */
  constructor(
    private readonly chart: AstName,
    steps: readonly AstStep[],
  ) {
    declaredOnce(steps);
    this.steps = steps.map((step) => this.declareStep(step));
    this.byKey = new Map(this.steps.map((terms) => [terms.step.name.key, terms]));
  }

  step(name: AstName): StepTerms {
    const terms = this.byKey.get(name.key);
    if (terms) return terms;
    const names = this.steps.map(({ step }) => step.name.text);
    throw new InputError(`the chart has no step ${quote(name.text)}${nearestName(name, names)}`, name.span);
  }

  /** Holds in the call in which a step was entered. The chart's first call enters the initial steps. */
  wasEntered({ step, active, wasActive }: StepTerms): AstExpression {
    if (!step.initial) return conjunction(active, ast.not(wasActive));
    this.hasStarted ??= this.flag("the chart has started", this.chart.span);
    return conjunction(active, ast.binary("OR", ast.not(wasActive), ast.not(this.hasStarted)));
  }

  /** A new hidden BOOL. */
  flag(what: string, span: Span): AstExpression {
    const text = `${what} (${this.chart.text} ${this.declared.length})`;
    this.declared.push(ast.declare(text, "BOOL", span, { role: "hidden" }));
    this.restart.push(setTo(ast.variable(text, span), false, span));
    return ast.variable(text, span);
  }

  /** Declares a structure with these members and a clock, which is a timer. */
  timer(
    name: AstName,
    members: readonly AstVariable[],
    timer: Omit<AstTimer, "clock">,
    role?: "hidden",
  ): AstExpression {
    const { span } = name;
    const clock = ast.declare(CLOCK, "TIME", span, { section: "STRUCT", role: "hidden" });
    const type: AstType = { form: "struct", members: [...members, clock], timer: { ...timer, clock: CLOCK }, span };
    this.declared.push({ name, section: "VAR", type, role });
    const whole = ast.variable(name.text, span);
    const runsAtFirst = members.some((member) => member.name.key === timer.running && member.initial);
    this.restart.push(setTo(ast.member(whole, timer.running), runsAtFirst, span));
    this.restart.push(zeroed(ast.member(whole, CLOCK), span));
    return whole;
  }

  private declareStep(step: AstStep): StepTerms {
    const { name, initial } = step;
    const { span } = name;
    const members = [
      ast.declare("X", "BOOL", span, { section: "STRUCT", initial: initial ? ast.bool(true, span) : undefined }),
      ast.declare("T", "TIME", span, { section: "STRUCT" }),
    ];
    const whole = this.timer(name, members, { kind: "STEP", running: "X", output: "X", preset: "T" });
    const [active, time, clock] = ["X", "T", CLOCK].map((member) => ast.member(whole, member));
    return { step, active, time, clock, wasActive: this.flag(`${name.text} was active`, span) };
  }
}
