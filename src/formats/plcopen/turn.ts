/** A turn is the evaluation of one coil, box or block. It follows the wires backwards, and collects the statements. */

import { getOrCompute } from "../../base/cached.js";
import { quote } from "../../base/text.js";
import { ast } from "../../plc/syntax/build.js";
import { checkProgramLimit } from "../../plc/syntax/limits.js";
import type { AstExpression, AstStatement, AstType, Span } from "../../plc/syntax/tree.js";
import type { XmlElement } from "../xml.js";
import type { Block } from "./block.js";
import type { Connection, DrawnBody, Element } from "./drawing.js";
import { attributeOf, expressionAt } from "./project-file.js";
import type { UnitScope } from "./unit-scope.js";

export type TurnItem =
  | AstStatement
  // Stands for the turn of a block, or for computing the power out of an element, unless that was done earlier.
  | { readonly form: "block" | "power"; readonly element: Element }
  // A function's result is declared where it is computed, so that its type is inferred after those of its inputs.
  | { readonly form: "declare"; readonly name: string; readonly type: AstType };

/** What all turns of a drawing share. */
export interface TurnContext {
  readonly drawing: DrawnBody;
  readonly scope: UnitScope;
  block(element: Element): Block;
  /** The variable that holds the power out of an element. */
  power(element: Element): AstExpression;
  /** Counts a wire that is followed towards the limit on the program's size. */
  count(span: Span): void;
}

/** What a wire carries, and how many terms that expression has. */
interface Signal {
  readonly value: AstExpression;
  readonly terms: number;
}

/** The size from which a power's expression is stored in a variable: if several wires take it, and if only one does. */
const [SHARED_TERMS, MOST_TERMS] = [6, 100];

const single = (value: AstExpression): Signal => ({ value, terms: 1 });
const isTrue = (value: AstExpression): boolean =>
  value.form === "literal" && value.kind === "bool" && value.value === 1;

export class Turn {
  /** The blocks and edge detectors that it runs first. */
  readonly items: TurnItem[] = [];
  /** The statements that then put power in variables. */
  readonly readings: AstStatement[] = [];
  /** How Beremiz departs from the standard in this turn, if it does. */
  departure: string | undefined;
  private readonly known = new Map<Element, Signal | undefined>();
  private readonly underWay = new Set<Element>();

  /** If `pulls` is false, it reads the last outputs of the blocks that feed it, and does not run them first. */
  constructor(
    private readonly context: TurnContext,
    private readonly span: Span,
    private readonly pulls = true,
  ) {}

  /** What some wires carry together, or nothing if none is connected. */
  value(wires: readonly Connection[]): AstExpression | undefined {
    return this.joined(wires)?.value;
  }

  /** Adds statements. Contacts are read afresh after them. */
  emit(...statements: AstStatement[]): void {
    for (const statement of this.readings.splice(0)) this.items.push(statement);
    this.items.push(...statements);
    this.known.clear();
  }

  /** Adds the statements that the turn is for. */
  finish(statements: AstStatement[]): TurnItem[] {
    const { departure, span } = this;
    if (departure === undefined || this.context.drawing.file.isCodesys) this.emit(...statements);
    else this.emit({ form: "assuming", code: "compiler-bug", cause: departure, body: statements, span });
    return this.items;
  }

  /** A value with the negation and the edge that an element or a pin has. An in-out box has a `side`, In or Out. */
  modified(value: AstExpression, xml: XmlElement, span: Span, side = ""): AstExpression {
    const { scope, drawing } = this.context;
    const plain = drawing.file.truth(xml, `negated${side}`, false) ? ast.not(value, span) : value;
    const edge = attributeOf(xml, `edge${side}`) ?? "none";
    if (edge === "none") return plain;
    if (edge !== "rising" && edge !== "falling")
      throw drawing.file.error(xml, `an edge is rising, falling or none, not ${quote(edge)}`);
    const [before, seen] = ["the last value", "the edge"].map((what) => scope.variable(what, span));
    const [high, low] = edge === "rising" ? [plain, before] : [before, plain];
    this.emit(ast.assign(seen, ast.binary("AND", high, ast.not(low), span), span), ast.assign(before, plain, span));
    return seen;
  }

  /** The same for a variable's box, where Beremiz ignores both. */
  boxModified(value: AstExpression, box: Element, span: Span, side: "In" | "Out"): AstExpression {
    const result = this.modified(value, box.xml, span, box.kind === "inOutVariable" ? side : "");
    if (result !== value)
      this.departure = `Beremiz and the OpenPLC Editor ignore the negation or edge on the box ${quote(box.text)}, and Feint applies it; use a block for it`;
    return result;
  }

  /** The power out of a contact, a coil or parallel branches. */
  passedBy(element: Element): Signal | undefined {
    const { drawing } = this.context;
    if (element.kind !== "contact") return this.joined(element.wires);
    const span = drawing.span(element);
    if (element.text === "") throw drawing.error(element, "this contact has no variable");
    const own = this.modified(expressionAt(element.text, span), element.xml, span);
    const power = this.joined(element.wires);
    if (!power) throw drawing.error(element, "nothing is wired to the left of this contact");
    return isTrue(power.value)
      ? single(own)
      : { value: ast.binary("AND", power.value, own, span), terms: power.terms + 1 };
  }

  private joined(wires: readonly Connection[]): Signal | undefined {
    checkProgramLimit("chain", wires.length, this.span);
    let all: Signal | undefined;
    for (const wire of wires) {
      const one = this.carriedBy(wire);
      if (!all || !one) all ??= one;
      else all = { value: ast.binary("OR", all.value, one.value), terms: all.terms + one.terms };
    }
    return all;
  }

  private carriedBy(wire: Connection): Signal | undefined {
    const { drawing } = this.context;
    const { from } = wire;
    this.context.count(this.span);
    switch (from.kind) {
      case "leftPowerRail":
        return single(ast.bool(true, this.span));
      case "inVariable":
      case "inOutVariable": {
        const span = drawing.span(from);
        return from.text ? single(this.boxModified(expressionAt(from.text, span), from, span, "Out")) : undefined;
      }
      case "block":
        return this.following(from, () => this.output(wire));
      case "connector":
      case "continuation":
      case "contact":
      case "coil":
      case "branch":
        if (from.kind === "coil" && from.wires.length > 1)
          this.departure = `Beremiz and the OpenPLC Editor give what follows the coil ${quote(from.text)} the AND of the branches before it, and Feint their OR; draw the two side by side`;
        return getOrCompute(this.known, from, () => this.following(from, () => this.power(from)));
      default:
        throw drawing.error(from, "a wire comes from this element, which gives no value");
    }
  }

  private following(element: Element, work: () => Signal | undefined): Signal | undefined {
    if (this.underWay.has(element))
      throw this.context.drawing.error(element, "its wires lead in a circle; put a variable between its ends");
    checkProgramLimit("row", this.underWay.add(element).size, this.span);
    const signal = work();
    this.underWay.delete(element);
    return signal;
  }

  private power(element: Element): Signal | undefined {
    const { context, span } = this;
    const { kind, wires, consumers } = element;
    const isPower = kind === "contact" || kind === "coil" || wires.length > 1;
    // CODESYS computes the power at a fork once, so a coil does not change what the next coil of its rung gets.
    if (isPower && context.drawing.file.isCodesys && consumers.length + Number(kind === "coil") > 1) {
      this.items.push({ form: "power", element });
      return single(context.power(element));
    }
    const signal = this.passedBy(element);
    if (!signal || !isPower || signal.terms < (consumers.length > 1 ? SHARED_TERMS : MOST_TERMS)) return signal;
    const variable = context.scope.variable("the power", span);
    this.readings.push(ast.assign(variable, signal.value, span));
    return single(variable);
  }

  private output(wire: Connection): Signal | undefined {
    const block = this.context.block(wire.from);
    const output = block.outputOf(wire);
    if (this.pulls) this.items.push({ form: "block", element: wire.from });
    const passing = block.isFunction || this.context.drawing.file.isCodesys ? block.inOut(output.key) : undefined;
    const value = passing ? this.value(passing.wires) : block.value(output);
    return value && single(this.modified(value, output.xml, block.span));
  }
}
