/** Reads a sequential function chart from its drawing. */

import { addTo, reachableFrom } from "../../base/arrays.js";
import { quote } from "../../base/text.js";
import { ast } from "../../plc/syntax/build.js";
import { checkProgramLimit } from "../../plc/syntax/limits.js";
import {
  ACTION_QUALIFIERS,
  type AstAssociation,
  type AstBody,
  type AstChart,
  type AstChartAction,
  type AstExpression,
  type AstStatement,
  type AstStep,
  type AstTransition,
  type Span,
} from "../../plc/syntax/tree.js";
import { childOf, childrenOf, tagOf, type XmlElement } from "../xml.js";
import { noteLooseElements } from "./diagram.js";
import type { DrawnBody, Element } from "./drawing.js";
import { type DrawnCondition, Networks } from "./networks.js";
import { additionsOf, attributeOf, expressionAt } from "./project-file.js";
import type { UnitScope } from "./unit-scope.js";
import { Unread } from "./unread.js";

/** The code that a chart holds or names. */
export interface ChartCode {
  /** The names of the unit's actions, in capitals. */
  readonly actions: ReadonlySet<string>;
  body(holder: XmlElement, within: string): AstBody;
  /** The condition in an `<inline>`, or that of the transition which a `<reference>` names. */
  condition(holder: XmlElement, within: string): DrawnCondition;
}

/** The properties of a step in CODESYS that name an action, and those that hold free text, by their GUIDs. */
const STEP_ACTIONS = {
  entry: "a6b08bd8-b696-47e3-9cbf-7408b61c9ff8",
  active: "700a583f-b4d4-43e4-8c14-629c7cd3bec8",
  exit: "a2621e18-7de3-4ea6-ae6d-89e9e0b7befd",
};
const STEP_COMMENT = "7d894980-aeea-405c-a0f6-e2b26429c58f";

/** The action into which Beremiz moves the blocks and edges of all drawn conditions. */
const CONDITION_BLOCKS = "the blocks of the conditions";

const LINKS = ["connector", "continuation"];
const BEFORE_TRANSITION = ["selectionDivergence", "simultaneousConvergence", ...LINKS];
const AFTER_TRANSITION = ["selectionConvergence", "simultaneousDivergence", ...LINKS];

/** The elements next to `start`, looking through those of the `passed` kinds. */
function neighbours(start: Element, next: (element: Element) => readonly Element[], passed: string[]): Element[] {
  const found = reachableFrom(next(start), (element) => (passed.includes(element.kind) ? next(element) : []));
  return [...found].filter(({ kind }) => !passed.includes(kind));
}
const backwards = ({ wires }: Element): Element[] => wires.map(({ from }) => from);
const forwards = ({ kind, consumers }: Element): Element[] => (kind === "jumpStep" ? [] : consumers);

interface Transition {
  readonly element: Element;
  readonly sources: readonly Element[];
  readonly targets: readonly Element[];
}

export class ChartReader {
  private readonly networks: Networks;
  private readonly steps = new Map<string, Element>();
  private readonly leaving = new Map<Element, Transition[]>();
  private readonly actions = new Map<string, AstChartAction>();
  private readonly calls: AstStatement[] = [];
  private readonly turnsTaken = new Set<unknown>();

  constructor(
    private readonly drawing: DrawnBody,
    private readonly scope: UnitScope,
    private readonly code: ChartCode,
  ) {
    this.networks = new Networks(drawing, scope);
  }

  read(): AstChart {
    const { drawing } = this;
    const ofKind = (kind: string): Element[] => drawing.elements.filter((element) => element.kind === kind);
    const steps = ofKind("step");
    for (const step of steps) {
      const { key, text, span } = drawing.file.name(step.xml, drawing.within);
      if (this.steps.has(key)) throw drawing.error(step, `another step is also named ${quote(text)}`);
      checkProgramLimit("steps", this.steps.set(key, step).size, span);
    }
    const transitions = this.inBeremizOrder(ofKind("transition").flatMap((element) => this.linked(element)));
    for (const transition of transitions) for (const step of transition.sources) addTo(this.leaving, step, transition);
    const made = new Map(transitions.map((transition) => [transition, this.transition(transition)]));
    noteLooseElements(drawing, this.scope, ofKind("transition"));
    for (const block of ofKind("actionBlock"))
      if (backwards(block)[0]?.kind !== "step") this.noteLoose(block, "belongs to no step");

    const initial = steps.filter((step) => this.isInitial(step));
    const declared = drawing.file.isCodesys ? [...steps, ...transitions] : this.depthFirst([...initial, ...steps]);
    return {
      steps: declared.flatMap((item) => ("kind" in item ? [this.step(item, item === initial[0])] : [])),
      transitions: declared.flatMap((item) => ("kind" in item ? [] : [made.get(item) as AstTransition])),
      actions: [...this.actions.values()],
    };
  }

  private isInitial({ xml }: Element): boolean {
    return this.drawing.file.truth(xml, "initialStep", false);
  }

  private noteLoose(element: Element, why: string): void {
    this.scope.noteLoose(`this element ${why}, so it does nothing`, this.drawing.span(element));
  }

  private linked(element: Element): Transition[] {
    const { drawing } = this;
    const sources = neighbours(element, backwards, BEFORE_TRANSITION);
    const targets = neighbours(element, forwards, AFTER_TRANSITION).map((target) => {
      if (target.kind !== "jumpStep") return target;
      const step = this.steps.get(attributeOf(target.xml, "targetName")?.toUpperCase() ?? "");
      if (step) return step;
      throw drawing.error(target, "the chart has no step of this name");
    });
    const misfit = [...sources, ...targets].find(({ kind }) => kind !== "step");
    if (misfit) throw drawing.error(misfit, "a transition must have steps before and after it, and has this instead");
    if (sources.length === 0) {
      this.noteLoose(element, "follows no step");
      return [];
    }
    if (targets.length === 0) throw drawing.error(element, "this transition leads to no step");
    return [{ element, sources, targets }];
  }

  /**
   * The transitions in the order of Beremiz's depth-first search, backwards from each element of the file. That decides
   * the order of actions. CODESYS lists the branches of a selection from left to right, as it tests them.
   */
  private inBeremizOrder(transitions: readonly Transition[]): Transition[] {
    if (this.drawing.file.isCodesys) return [...transitions];
    const byElement = new Map(transitions.map((transition) => [transition.element, transition]));
    const [met, ordered] = [new Set<Element>(), [] as Transition[]];
    const meet = (element: Element): void => {
      if (met.has(element)) return;
      met.add(element);
      const transition = byElement.get(element);
      for (const earlier of transition?.sources ?? neighbours(element, backwards, AFTER_TRANSITION))
        if (transition || earlier.kind === (element.kind === "actionBlock" ? "step" : "transition")) meet(earlier);
      if (transition) ordered.push(transition);
    };
    for (const element of this.drawing.elements)
      if (["step", "transition", "jumpStep", "actionBlock"].includes(element.kind)) meet(element);
    return ordered;
  }

  /** The order in which Beremiz declares them: a step, then each of its transitions with the steps that it leads to. */
  private depthFirst(starts: readonly Element[]): (Element | Transition)[] {
    const found = new Set<Element | Transition>();
    const pending: (Element | Transition)[] = starts.toReversed();
    for (let item = pending.pop(); item; item = pending.pop()) {
      if (found.has(item)) continue;
      found.add(item);
      for (const next of ("kind" in item ? (this.leaving.get(item) ?? []) : item.targets).toReversed())
        pending.push(next);
    }
    return [...found];
  }

  private transition({ element, sources, targets }: Transition): AstTransition {
    const { file, within: unit } = this.drawing;
    const [from, to] = [sources, targets].map((steps) => steps.map(({ xml }) => file.name(xml, unit)));
    const [fromText, toText] = [from, to].map((names) => names.map(({ text }) => text).join(" and "));
    const within = `${unit}, transition from ${fromText} to ${toText}`;
    const span = file.location(element.xml, within);
    const [pin] = element.pins;
    const holder = childOf(pin?.xml, "inline") ?? childOf(pin?.xml, "reference");
    const { calls, readings, value } = holder
      ? this.code.condition(holder, within)
      : this.networks.condition(pin?.wires ?? [], element, this.turnsTaken);
    if (!file.isCodesys) for (const call of calls) this.calls.push(call);
    const priority = attributeOf(element.xml, "priority");
    if (priority !== undefined && !/^\d+$/.test(priority))
      throw this.drawing.error(element, `a priority is a whole number, not ${quote(priority)}`);
    return {
      from,
      to,
      priority: priority === undefined ? undefined : Number(priority),
      before: file.isCodesys ? [...calls, ...readings] : readings,
      condition: file.truth(pin.xml, "negated", false) ? ast.not(value) : value,
      span,
    };
  }

  private step(element: Element, isFirst: boolean): AstStep {
    const { drawing } = this;
    const span = drawing.span(element);
    const associations = element.consumers
      .filter(({ kind }) => kind === "actionBlock")
      .flatMap(({ xml }) => childrenOf(xml, "action"))
      .map((action, at) => this.association(action, `${span.within}, action ${at + 1}`));
    if (isFirst && this.calls.length > 0)
      associations.push({ action: this.declared(CONDITION_BLOCKS, this.calls, span), qualifier: "S", span });
    const name = drawing.file.name(element.xml, span.within);
    return { name, initial: this.isInitial(element), associations, ...this.ownActions(element, span) };
  }

  /** The actions that CODESYS keeps among a step's properties. */
  private ownActions(element: Element, span: Span): Pick<AstStep, keyof typeof STEP_ACTIONS> {
    const properties = additionsOf(element.xml, "attributes").flatMap((list) => childrenOf(list, "attribute"));
    const others = properties.filter((property) => attributeOf(property, "guid") !== STEP_COMMENT);
    if (others.some(({ text }) => /^\s*L?T(IME)?#/i.test(text)))
      throw new Unread("a step's minimum or maximum time", "test its .t in the transition", span);
    const called = (guid: string): AstBody | undefined => {
      const name = properties.find((property) => attributeOf(property, "guid") === guid)?.text.trim();
      return name ? [ast.call(expressionAt(name, span))] : undefined;
    };
    return { entry: called(STEP_ACTIONS.entry), active: called(STEP_ACTIONS.active), exit: called(STEP_ACTIONS.exit) };
  }

  private declared(text: string, body: AstBody, span: Span): AstExpression {
    const name = ast.name(text, span);
    if (!this.actions.has(name.key)) this.actions.set(name.key, { name, body });
    return ast.variable(text, span);
  }

  private association(xml: XmlElement, within: string): AstAssociation {
    const { file } = this.drawing;
    const span = file.location(xml, within);
    const written = attributeOf(xml, "qualifier")?.toUpperCase() ?? "N";
    // CODESYS may write the duration after the qualifier.
    const [, letters, after] = /^(\S*)\s*(.*)$/s.exec(written) as RegExpExecArray;
    const qualifier = ACTION_QUALIFIERS.find((known) => known === letters);
    if (!qualifier)
      throw file.error(xml, `${quote(written)} is no qualifier; those are ${ACTION_QUALIFIERS.join(", ")}`);
    const time = attributeOf(xml, "duration") ?? after;
    const duration = time ? expressionAt(time, span) : undefined;
    const holder = childrenOf(xml).find((child) => tagOf(child) === "inline" || tagOf(child) === "reference");
    if (!holder) throw file.error(xml, "this action has neither a name nor code");
    if (tagOf(holder) === "inline") {
      const action = this.declared(this.scope.newName("action"), this.code.body(holder, within), span);
      return { action, qualifier, duration, span };
    }
    const { text, key } = file.name(holder);
    const action = this.code.actions.has(key)
      ? this.declared(text, [ast.call(ast.variable(text, span))], span)
      : expressionAt(text, span);
    return { action, qualifier, duration, span };
  }
}
