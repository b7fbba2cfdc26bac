/** Turns a sequential function chart into variables, and the statements of one call of it. */

import { getOrCompute } from "../../../base/cached.js";
import { InputError } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import type { Dialect } from "../../dialect.js";
import { ast } from "../../syntax/build.js";
import { rewriteAstExpression, walkAst } from "../../syntax/rewrite.js";
import type { AstBody, AstChart, AstExpression, AstStatement, AstTransition, AstUnit } from "../../syntax/tree.js";
import { firstName } from "../declarations.js";
import { declaredOnce } from "../names.js";
import { ActionControl, type ChartAction } from "./actions.js";
import { ChartVariables, conjunction, setTo, wasLeft, zeroed } from "./code.js";
import { Departures } from "./departures.js";

/** The path of a variable as text, by which the uses of one action are found. */
function pathOf(node: AstExpression): string {
  if (node.form === "name") return node.name.text;
  if (node.form === "member") return `${pathOf(node.of)}.${node.name.text}`;
  if (node.form === "bit") return `${pathOf(node.of)}.${pathOf(node.bit)}`;
  if (node.form === "index") return `${pathOf(node.of)}[${node.indices.map(pathOf)}]`;
  if (node.form === "address") return node.address;
  if (node.form === "literal") return String(node.value);
  throw new InputError("this must be the name of an action or of a BOOL variable", node.span);
}

class ChartExpansion {
  readonly variables: ChartVariables;
  private readonly fired: ReadonlyMap<AstTransition, AstExpression>;

  constructor(
    private readonly unit: AstUnit,
    private readonly chart: AstChart,
    private readonly dialect: Dialect,
  ) {
    if (!chart.steps.some(({ initial }) => initial))
      throw new InputError("the chart has no initial step", unit.name.span);
    this.variables = new ChartVariables(unit.name, chart.steps);
    this.fired = new Map(chart.transitions.map((one) => [one, this.variables.flag("a transition fires", one.span)]));
  }

  body(): AstBody {
    const start = this.variables.steps.flatMap(({ active, wasActive, time, clock }) => [
      ast.assign(wasActive, active),
      ast.if(active, [ast.assign(time, clock)]),
    ]);
    const [tests, moves, actions] = [this.tests(), this.moves(), [...this.stepActions(), ...this.actions()]];
    const { hasStarted } = this.variables;
    const end = hasStarted ? [setTo(hasStarted, true, this.unit.name.span)] : [];
    const call = this.dialect.chartsActFirst
      ? [...start, ...moves, ...actions, ...end, ...tests]
      : [...start, ...tests, ...moves, ...actions, ...end];
    const { init, reset } = this.chart;
    const restart = [init, reset].flatMap((flag) => (flag ? ast.if(flag, this.variables.restart) : []));
    return [...restart, ...(init ? [ast.if(ast.not(init), call)] : call)];
  }

  /** matiec puts each transition with a priority before the first whose priority is a greater number. */
  private inTestOrder(): AstTransition[] {
    const ordered: AstTransition[] = [];
    for (const transition of this.chart.transitions) {
      const { priority } = transition;
      const at = priority === undefined ? -1 : ordered.findIndex((other) => (other.priority ?? 0) > priority);
      ordered.splice(at < 0 ? ordered.length : at, 0, transition);
    }
    return ordered;
  }

  private tests(): AstStatement[] {
    const { chartsActFirst } = this.dialect;
    /** For each step, whether a transition out of it has been chosen. In CODESYS only the first can be. */
    const chosen = new Map<string, AstExpression>();
    return this.inTestOrder().flatMap((transition) => {
      const { from, before, priority, span } = transition;
      const fired = this.fired.get(transition) as AstExpression;
      const sources = from.map((name) => this.variables.step(name));
      const rivals = from.flatMap(({ key }) => chosen.get(key) ?? []);
      const isEnabled = conjunction(...sources.map(({ active }) => active), ...rivals.map((rival) => ast.not(rival)));
      const test = ast.if(
        isEnabled,
        [...before, ast.assign(fired, this.condition(transition), span)],
        [setTo(fired, false, span)],
        span,
      );
      if (!chartsActFirst) {
        const leave = sources.map(({ active }) => setTo(active, false, span));
        return priority === undefined ? [test] : [test, ast.if(fired, leave)];
      }
      const marks = from.map(({ key }) => {
        const earlier = chosen.get(key);
        const mark = earlier ?? this.variables.flag("a transition is chosen", span);
        chosen.set(key, mark);
        return ast.assign(mark, earlier ? ast.binary("OR", earlier, fired) : fired);
      });
      return [test, ...marks];
    });
  }

  /** Replaces `.T` of a source step by its clock. They are equal while it is active, so the slice need not keep `.T`. */
  private condition({ from, condition }: AstTransition): AstExpression {
    return rewriteAstExpression(condition, {
      expression: (node) => {
        if (node.form !== "member" || node.name.key !== "T" || node.of.form !== "name") return undefined;
        const { name } = node.of;
        return from.some(({ key }) => key === name.key) ? this.variables.step(name).clock : undefined;
      },
    });
  }

  /** All sources are left before any target is entered. */
  private moves(): AstStatement[] {
    const pass = (entering: boolean): AstStatement[] =>
      [...this.fired].map(([{ from, to, span }, fired]) => {
        const changes = (entering ? to : from).flatMap((name) => {
          const { active, clock, time } = this.variables.step(name);
          return [setTo(active, entering, span), zeroed(clock, span), ...(entering ? [zeroed(time, span)] : [])];
        });
        return ast.if(fired, changes, [], span);
      });
    return [...pass(false), ...pass(true)];
  }

  /** The exit, entry and active actions that a step has in CODESYS. */
  private stepActions(): AstStatement[] {
    return (["exit", "entry", "active"] as const).flatMap((kind) =>
      this.variables.steps.flatMap((terms) => {
        const body = terms.step[kind];
        if (!body) return [];
        if (kind === "active") return [ast.if(terms.active, body)];
        return [ast.if(kind === "exit" ? wasLeft(terms) : this.variables.wasEntered(terms), body)];
      }),
    );
  }

  private actions(): AstStatement[] {
    const { chart, dialect, variables } = this;
    const byKey = new Map<string, ChartAction>();
    for (const [key, { name, body }] of declaredOnce(chart.actions))
      byKey.set(key, { name: name.text, body, uses: [] });
    for (const terms of variables.steps)
      for (const association of terms.step.associations) {
        const name = pathOf(association.action);
        getOrCompute(byKey, name.toUpperCase(), () => ({ name, uses: [] })).uses.push({ ...association, terms });
      }
    const used = [...byKey].filter(([, { uses }]) => uses.length > 0);
    if (dialect.chartsActFirst) used.sort(([a], [b]) => (a < b ? -1 : 1));
    const departures = dialect.chartsActFirst ? undefined : new Departures(chart);
    const codes = used.map(([, action]) => {
      const code = new ActionControl(action, variables, dialect).code();
      const departure = departures?.of(action);
      if (!departure) return code;
      const { cause, use } = departure;
      const control: AstBody = [{ form: "assuming", code: "compiler-bug", cause, body: code.control, span: use.span }];
      return { ...code, control };
    });
    return (["control", "finalRun", "run"] as const).flatMap((pass) => codes.flatMap((code) => code[pass]));
  }
}

/** A step's clock runs only from a transition into it, so no other code may activate or deactivate it. */
function checkStepsUnwritten({ steps, actions }: AstChart, unit: AstUnit): void {
  const keys = new Set(steps.map(({ name }) => name.key));
  for (const { body } of [...actions, unit, ...(unit.parts ?? [])])
    walkAst(body, (node) => {
      const step = node.form === "assign" && node.target.form === "member" ? firstName(node.target) : undefined;
      if (step && keys.has(step.key))
        throw new InputError(`an assignment to the step ${quote(step.text)} is not read; draw a transition`, node.span);
    });
}

/** A unit whose charts have become statements. The steps of a chart in an action are variables of the unit too. */
export function withChartsExpanded(unit: AstUnit, dialect: Dialect): AstUnit {
  if (!unit.chart && !unit.parts?.some(({ chart }) => chart)) return unit;
  const variables = [...unit.variables];
  const expanded = (part: AstUnit): AstUnit => {
    if (!part.chart) return part;
    try {
      checkStepsUnwritten(part.chart, unit);
      const expansion = new ChartExpansion(part, part.chart, dialect);
      const body = expansion.body();
      for (const variable of expansion.variables.declared) variables.push(variable);
      return { ...part, chart: undefined, body };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ...part, chart: undefined, refusal: error };
    }
  };
  const parts = unit.parts?.map(expanded);
  return { ...expanded(unit), parts, variables };
}
