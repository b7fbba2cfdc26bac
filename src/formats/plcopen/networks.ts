/** Turns the networks of a ladder or block diagram into the statements that they stand for. */

import { reachableFrom } from "../../base/arrays.js";
import { getOrCompute } from "../../base/cached.js";
import { quote } from "../../base/text.js";
import { ast } from "../../plc/syntax/build.js";
import { checkProgramLimit } from "../../plc/syntax/limits.js";
import type { AstArgument, AstExpression, AstStatement, Span } from "../../plc/syntax/tree.js";
import { childOf, type XmlElement } from "../xml.js";
import { Block, isWired } from "./block.js";
import { type Connection, type DrawnBody, type Element, type Pin, wiresInto } from "./drawing.js";
import { additionsOf, attributeOf, expressionAt } from "./project-file.js";
import { Turn, type TurnContext, type TurnItem } from "./turn.js";
import type { UnitScope } from "./unit-scope.js";
import { Unread } from "./unread.js";

/** A drawn condition: the blocks and edges that it needs, the statements that read its contacts, and its value. */
export interface DrawnCondition {
  readonly calls: readonly AstStatement[];
  readonly readings: readonly AstStatement[];
  readonly value: AstExpression;
}

/** The number of an element in the order of execution, if its editor uses one. */
export function executionNumber({ language, file }: DrawnBody, { kind, xml }: Element): number | undefined {
  const number = Number(attributeOf(xml, "executionOrderId"));
  if (language === "CFC") return Number.isNaN(number) ? undefined : number;
  return number > 0 && kind !== "coil" && language !== "SFC" && !file.isCodesys ? number : undefined;
}

/** The elements that some wires come from, and all that feed those, as far as `ends`. */
export function upstreamOf(wires: readonly Connection[], ends: ReadonlySet<Element> = new Set()): Set<Element> {
  const sources = (some: readonly Connection[]) => some.map(({ from }) => from).filter((from) => !ends.has(from));
  return reachableFrom(sources(wires), (element) => sources(wiresInto(element)));
}

export class Networks implements TurnContext {
  private readonly blocks = new Map<Element, Block>();
  private readonly powers = new Map<Element, AstExpression>();
  private readonly turns = { block: new Map<Element, TurnItem[]>(), power: new Map<Element, TurnItem[]>() };
  private readonly declared = new Set<string>();
  /** For a block in parallel branches, the wires of the branches that keep it from being called. */
  private readonly bypasses = new Map<Element, Connection[]>();
  private wiresFollowed = 0;

  constructor(
    readonly drawing: DrawnBody,
    readonly scope: UnitScope,
  ) {
    for (const element of drawing.elements) if (element.kind === "branch") this.noteBypasses(element);
  }

  block(element: Element): Block {
    return getOrCompute(this.blocks, element, () => new Block(this.drawing, element, this.scope));
  }

  power(element: Element): AstExpression {
    return getOrCompute(this.powers, element, () => this.scope.variable("the power", this.drawing.span(element)));
  }

  count(span: Span): void {
    checkProgramLimit("size", ++this.wiresFollowed, span);
  }

  /** The statements of some elements in turn. Another order of the elements gives the same objects, in that order. */
  statements(elements: readonly Element[]): AstStatement[] {
    const items = elements.map((element): TurnItem => ({ form: "block", element }));
    return this.scheduled(items, new Set());
  }

  /** What some wires carry. `done` has the turns that earlier conditions have taken. */
  condition(wires: readonly Connection[], target: Element, done: Set<unknown>): DrawnCondition {
    const span = this.drawing.span(target);
    const turn = new Turn(this, span);
    let value = turn.value(wires);
    if (!value) throw this.drawing.error(target, "nothing is wired to this condition");
    if (target.kind !== "transition") value = turn.modified(value, target.xml, span);
    if (turn.departure !== undefined) {
      const result = this.scope.variable("the condition", span);
      const body = [ast.assign(result, value)];
      turn.readings.push({ form: "assuming", code: "compiler-bug", cause: turn.departure, body, span });
      value = result;
    }
    return { calls: this.scheduled(turn.items, done), readings: turn.readings, value };
  }

  /** Expands each turn once, where it is first needed. So a feedback loop reads the value of the last scan. */
  private scheduled(items: readonly TurnItem[], done: Set<unknown>): AstStatement[] {
    const statements: AstStatement[] = [];
    const pending = items.toReversed();
    for (let item = pending.pop(); item; item = pending.pop()) {
      if (item.form === "declare") {
        if (!this.declared.has(item.name)) this.scope.declare(item.name, item.type);
        this.declared.add(item.name);
      } else if ("element" in item) {
        const { form, element } = item;
        const build = (): TurnItem[] => (form === "power" ? this.powerTurn(element) : this.ownTurn(element));
        const turn = getOrCompute(this.turns[form], element, build);
        if (!done.has(turn)) for (const inner of turn.toReversed()) pending.push(inner);
        done.add(turn);
      } else statements.push(item);
    }
    return statements;
  }

  private powerTurn(element: Element): TurnItem[] {
    const span = this.drawing.span(element);
    const turn = new Turn(this, span);
    return turn.finish([ast.assign(this.power(element), turn.passedBy(element)?.value ?? ast.bool(false, span))]);
  }

  private ownTurn(element: Element): TurnItem[] {
    const { drawing } = this;
    const { kind, xml, wires } = element;
    const span = drawing.span(element);
    const isNumbered = executionNumber(drawing, element) !== undefined;
    const turn = new Turn(this, span, !isNumbered || (kind !== "block" && drawing.language !== "CFC"));
    if (kind === "block") return this.call(this.block(element), turn);
    if (kind === "label") return [{ form: "label", name: drawing.file.name(xml, span.within, "label"), span }];
    const isThroughCoil = kind === "coil" && drawing.file.isCodesys && wires.length > 0;
    const power = turn.value(isThroughCoil ? [{ from: element }] : wires);
    if (!power) return turn.items;
    if (kind === "jump" || kind === "return") {
      const leave: AstStatement =
        kind === "jump"
          ? { form: "jump", name: drawing.file.name(xml, span.within, "label"), span }
          : { form: "return", span };
      return turn.finish([ast.if(turn.modified(power, xml, span), [leave], [], span)]);
    }
    if (element.text === "") {
      if (kind === "coil") throw drawing.error(element, "this coil has no variable");
      return turn.items;
    }
    const target = expressionAt(element.text, span);
    if (kind === "coil") return turn.finish([this.stored(target, turn.modified(power, xml, span), xml, "storage")]);
    const value = turn.boxModified(power, element, span, "In");
    const write = this.stored(target, value, xml, kind === "inOutVariable" ? "storageIn" : "storage");
    const guard = this.guardOf(wires);
    return turn.finish([guard ? ast.if(guard, [write], [], span) : write]);
  }

  /** A box whose only wire comes from a block with a wired EN is written only while that block's ENO holds. */
  private guardOf(wires: readonly Connection[]): AstExpression | undefined {
    if (wires.length !== 1) return undefined;
    const { from } = wires[0];
    // Each wire of a CFC passes through a connector with no name.
    const wire = from.kind === "connector" && from.wires.length === 1 ? from.wires[0] : wires[0];
    if (wire.from.kind !== "block") return undefined;
    const block = this.block(wire.from);
    const isExempt = this.drawing.file.isCodesys && block.outputOf(wire).key === "ENO";
    return block.enable && !isExempt ? block.enabled : undefined;
  }

  private stored(target: AstExpression, value: AstExpression, xml: XmlElement, attribute: string): AstStatement {
    const { span } = target;
    const storage = attributeOf(xml, attribute) ?? "none";
    if (storage === "none") return ast.assign(target, value);
    if (storage !== "set" && storage !== "reset")
      throw this.drawing.file.error(xml, `${attribute} is set, reset or none, not ${quote(storage)}`);
    return ast.if(value, [ast.assign(target, ast.bool(storage === "set", span))], [], span);
  }

  private call(block: Block, turn: Turn): TurnItem[] {
    const { drawing } = this;
    const { span, enable, result, code } = block;
    const atPin = (pin: Pin): AstExpression | undefined => {
      const value = turn.value(pin.wires);
      return value && turn.modified(value, pin.xml, span);
    };
    const power = enable && atPin(enable);
    const inputs = block.inputs.flatMap((pin) => this.argument(block, pin, atPin(pin), turn));
    const bypass = turn.value(this.bypasses.get(block.element) ?? []);
    const given = [...(power && block.takesEnable ? [ast.input("EN", power)] : []), ...inputs, ...block.receivers];
    const call = ast.call(block.callee, given, span);
    let body: AstStatement[] = code ? [...drawing.file.statements(code, span.within ?? "")] : [call];
    if (result) {
      const declared = block.typeOf(block.typeName.toUpperCase(), "FUNCTION");
      const type = declared ?? { form: "wire", value: ast.call(block.callee, inputs, span), span };
      body = [ast.assign(ast.variable(result.name, span), call)];
      turn.items.push({ form: "declare", name: result.name, type });
    }
    const writes = [...this.writtenInOuts(block, inputs), ...this.writtenOutputs(block, turn)];
    if (block.takesEnable) body.push(...(power && writes.length > 0 ? [ast.if(block.enabled, writes)] : writes));
    else if (block.enabled.form === "literal") body.push(...writes);
    else body = [ast.assign(block.enabled, power ?? ast.bool(true, span)), ast.if(block.enabled, [...body, ...writes])];
    return turn.finish(bypass ? [ast.if(ast.not(bypass), body, [], span)] : body);
  }

  private argument(block: Block, pin: Pin, value: AstExpression | undefined, turn: Turn): AstArgument[] {
    const { span, isFunction, declared, typeName } = block;
    const name = block.isOperator ? undefined : pin.name;
    // Beremiz keeps a pin that the block's type has lost, and passes over it.
    if (declared && !this.drawing.file.isCodesys && !declared.some(({ name }) => name.key === pin.name.toUpperCase())) {
      if (value) this.scope.noteLoose(`${typeName} has no input ${quote(pin.name)}, so that pin does nothing`, span);
      return [];
    }
    if (block.inOut(pin.name.toUpperCase())) {
      if (!value) throw this.drawing.error(block.element, `its in-out pin ${quote(pin.name)} has no variable`);
      if (this.drawing.file.isCodesys || pin.wires[0].from.kind !== "block") return [ast.input(name, value)];
      // Beremiz hands on a copy of another block's output.
      const copy = this.scope.newName(`the copy for ${pin.name}`);
      turn.items.push({ form: "declare", name: copy, type: { form: "wire", value, span } });
      turn.emit(ast.assign(ast.variable(copy, span), value));
      return [ast.input(name, ast.variable(copy, span))];
    }
    if (value) return [ast.input(name, value)];
    if (!isFunction) return [];
    if (block.inputs.some(isWired))
      turn.departure = `Beremiz and the OpenPLC Editor leave the open input ${pin.name} out of the call of ${typeName}, and Feint gives it its initial value; wire it`;
    return declared ? [] : [ast.input(name, ast.integer(0, span))];
  }

  /** Only the drawing tells that a block with no source has in-out pins. No standard block has any. */
  private writtenInOuts(block: Block, inputs: readonly AstArgument[]): AstStatement[] {
    const writes = inputs.flatMap(({ name, value }) => (name && block.inOut(name.key) ? value : []));
    const what = `${block.typeName}, which has no source`;
    return block.declared || writes.length === 0 ? [] : [{ form: "opaque", what, writes, span: block.span }];
  }

  /** CODESYS writes the variable that takes an output at the pin itself. */
  private writtenOutputs(block: Block, turn: Turn): AstStatement[] {
    return block.outputs.flatMap((output) => {
      const text = childOf(childOf(output.xml, "connectionPointOut"), "expression")?.text.trim();
      if (!text || text === "???" || block.inOut(output.key)) return [];
      const value = block.value(output);
      if ((attributeOf(output.xml, "edge") ?? "none") !== "none")
        throw new Unread("an edge on an output with a variable", "use an R_TRIG", block.span);
      const modified = turn.modified(value, output.xml, block.span);
      return [this.stored(expressionAt(text, block.span), modified, output.xml, "storage")];
    });
  }

  /** With short-circuit evaluation, CODESYS calls no block in parallel branches while a branch without one holds. */
  private noteBypasses(branch: Element): void {
    const [details] = additionsOf(branch.xml);
    if (attributeOf(details, "mode") !== "sce") return;
    const start = new Set(this.drawing.wires(childOf(details, "BranchInput"), branch).map(({ from }) => from));
    const blocksOf = branch.wires.map((leg) => {
      const elements = [...upstreamOf([leg], start)];
      for (const _ of elements) this.count(this.drawing.span(branch));
      return elements.filter(({ kind }) => kind === "block");
    });
    const plain = branch.wires.filter((_, at) => blocksOf[at].length === 0);
    for (const block of blocksOf.flat()) getOrCompute(this.bypasses, block, () => []).push(...plain);
  }
}
