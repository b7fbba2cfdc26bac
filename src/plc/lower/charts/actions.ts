/** The standard's action control: whether an action is active, from its qualifiers in all the steps that use it. */
import { InputError } from "../../../base/errors.js";
import type { Dialect } from "../../dialect.js";
import { ast } from "../../syntax/build.js";
import type { ActionQualifier, AstAssociation, AstBody, AstExpression, AstStatement, Span } from "../../syntax/tree.js";
import {
  type ChartVariables,
  CLOCK,
  conjunction,
  disjunction,
  type StepTerms,
  setTo,
  wasLeft,
  zeroed,
} from "./code.js";

/** An entry of an action block, with the terms of its step. */
export interface ActionUse extends AstAssociation {
  readonly terms: StepTerms;
}

/** An action, with its uses in the order of their steps. One with no body is a BOOL variable. */
export interface ChartAction {
  readonly name: string;
  readonly body?: AstBody;
  readonly uses: ActionUse[];
}

/** The statements for one action, in the three passes that a call of the chart makes over all of them. */
export interface ActionCode {
  readonly control: AstBody;
  /** The one further run after it has ended. */
  readonly finalRun: AstBody;
  readonly run: AstBody;
}

const TIMED: readonly ActionQualifier[] = ["L", "D", "SD", "DS", "SL"];

/** The countdown of SD and DS, or of SL. */
interface Delay {
  readonly update: AstStatement[];
  readonly expired: AstExpression;
  stop(span: Span): AstStatement[];
}

export class ActionControl {
  private readonly span: Span;

  constructor(
    private readonly action: ChartAction,
    private readonly variables: ChartVariables,
    private readonly dialect: Dialect,
  ) {
    this.span = action.uses[0].span;
    const untimed = action.uses.find(({ qualifier, duration }) => TIMED.includes(qualifier) && !duration);
    if (untimed)
      throw new InputError(`the qualifier ${untimed.qualifier} needs a duration, such as T#2s`, untimed.span);
  }

  code(): ActionCode {
    const { action, span, dialect } = this;
    const control: AstStatement[] = [];
    const acting = action.uses.flatMap((use) => this.acts(use) ?? []);
    const resets = this.uses("R").map(({ terms }) => terms.active);
    const storage = this.storage(control, resets);
    if (!action.body && !dialect.chartsActFirst)
      return { control: [...control, ...this.written(storage)], finalRun: [], run: [] };
    const stored = storage ? [this.stored(control, storage)] : [];
    let active = disjunction([...acting, ...stored], span);
    if (resets.length > 0) active = conjunction(active, ast.not(disjunction(resets, span)));
    if (!action.body)
      return { control: [...control, ast.assign(action.uses[0].action, active, span)], finalRun: [], run: [] };
    const isActive = this.variables.flag(`${action.name} is active`, span);
    const run = [ast.if(isActive, action.body)];
    if (!dialect.chartsActFirst) return { control: [...control, ast.assign(isActive, active)], finalRun: [], run };
    const wasActive = this.variables.flag(`${action.name} was active`, span);
    control.push(ast.assign(wasActive, isActive), ast.assign(isActive, active));
    return { control, finalRun: [ast.if(conjunction(wasActive, ast.not(isActive)), action.body)], run };
  }

  private uses(...qualifiers: ActionQualifier[]): ActionUse[] {
    return this.action.uses.filter(({ qualifier }) => qualifiers.includes(qualifier));
  }

  /** The condition on which a use makes the action active. A qualifier that stores or resets it has none. */
  private acts(use: ActionUse): AstExpression | undefined {
    const { qualifier, duration, terms } = use;
    if (qualifier === "N") return terms.active;
    if (qualifier === "P" || qualifier === "P1") return this.variables.wasEntered(use.terms);
    if (qualifier === "P0") return wasLeft(use.terms);
    if (qualifier !== "L" && qualifier !== "D") return undefined;
    const isInTime = ast.binary(qualifier === "L" ? "<" : ">=", terms.clock, duration as AstExpression);
    return conjunction(terms.active, isInTime);
  }

  /** Adds the countdowns to `control`, and gives the conditions on which the action is stored and cleared. */
  private storage(control: AstStatement[], resets: readonly AstExpression[]): Storage | undefined {
    const { span } = this;
    if (this.uses("S", "R", "SD", "DS", "SL").length === 0) return undefined;
    const [delay, limit] = [this.delay("delay", this.uses("SD", "DS")), this.delay("limit", this.uses("SL"))];
    const sets = [
      ...this.uses("S").map(({ terms }) => terms.active),
      ...this.uses("SL").map((use) => this.variables.wasEntered(use.terms)),
    ];
    const set = disjunction(delay ? [...sets, delay.expired] : sets, span);
    const clear = disjunction(limit ? [...resets, limit.expired] : resets, span);
    if (delay) control.push(...delay.update, ast.if(disjunction([set, ...resets], span), delay.stop(span)));
    if (limit) control.push(...limit.update, ast.if(clear, limit.stop(span)));
    return { set, clear };
  }

  private stored(control: AstStatement[], { set, clear }: Storage): AstExpression {
    const stored = this.variables.flag(`${this.action.name} is stored`, this.span);
    control.push(ast.assign(stored, conjunction(ast.binary("OR", stored, set), ast.not(clear))));
    return stored;
  }

  private delay(what: string, uses: readonly ActionUse[]): Delay | undefined {
    if (uses.length === 0) return undefined;
    const { span } = uses[0];
    const members = Object.entries({ RUNNING: "BOOL", Q: "BOOL", PT: "TIME" }).map(([name, type]) =>
      ast.declare(name, type, span, { section: "STRUCT" }),
    );
    const name = ast.name(`${what} of ${this.action.name}`, span);
    const parts = { kind: "TON", running: "RUNNING", output: "Q", preset: "PT" } as const;
    const timer = this.variables.timer(name, members, parts, "hidden");
    const [running, expired, preset, clock] = ["RUNNING", "Q", "PT", CLOCK].map((member) => ast.member(timer, member));
    const stop = (at: Span): AstStatement[] => [setTo(running, false, at), zeroed(clock, at)];
    const update = [ast.assign(expired, conjunction(running, ast.binary(">=", clock, preset)))];
    for (const { terms, qualifier, duration, span } of uses) {
      const start = [setTo(running, true, span), zeroed(clock, span), ast.assign(preset, duration as AstExpression)];
      update.push(ast.if(this.variables.wasEntered(terms), start));
      if (qualifier === "DS") update.push(ast.if(wasLeft(terms), stop(span)));
    }
    return { update, expired, stop };
  }

  /** matiec writes a BOOL action only while it is active and when it ends. At other times, other code may write it. */
  private written(storage: Storage | undefined): AstStatement[] {
    const { uses } = this.action;
    const write = (condition: AstExpression, value: boolean, { action, span }: ActionUse): AstStatement =>
      ast.if(condition, [setTo(action, value, span)], [], span);
    const ends = this.uses("N", "D", "L", "P", "P1", "P0").map((use) => {
      if (use.qualifier.startsWith("P")) return setTo(use.action, false, use.span);
      const { active, wasActive } = use.terms;
      return write(use.qualifier === "L" ? ast.binary("OR", active, wasActive) : wasLeft(use.terms), false, use);
    });
    const acts = uses.flatMap((use) => {
      const condition = this.acts(use);
      return condition ? [write(condition, true, use)] : [];
    });
    if (!storage) return [...ends, ...acts];
    const [[setter = uses[0]], [clearer = uses[0]]] = [this.uses("S", "SD", "DS", "SL"), this.uses("R", "SL")];
    return [...ends, ...acts, write(storage.set, true, setter), write(storage.clear, false, clearer)];
  }
}

/** When an action is stored, and when that is undone. */
interface Storage {
  readonly set: AstExpression;
  readonly clear: AstExpression;
}
