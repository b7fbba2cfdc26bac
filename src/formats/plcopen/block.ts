/** A block in a drawing: what it calls, and where its outputs are found afterwards. */
import { quote } from "../../base/text.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstArgument, AstExpression, AstType, AstVariable, Span } from "../../plc/syntax/tree.js";
import { childOf, childrenOf, type XmlElement } from "../xml.js";
import type { Connection, DrawnBody, Element, Pin } from "./drawing.js";
import { additionsOf, attributeOf, expressionAt } from "./project-file.js";
import type { UnitScope } from "./unit-scope.js";

export interface Output {
  /** In capitals. */
  readonly key: string;
  readonly xml: XmlElement;
}

/** A box with nothing written in it leaves the pin that it is wired to open. */
export const isWired = ({ wires }: Pin): boolean =>
  wires.some(({ from }) => from.kind !== "inVariable" || from.text !== "");

export class Block {
  readonly span: Span;
  readonly typeName: string;
  readonly callee: AstExpression;
  /** The Structured Text of an EXECUTE box. */
  readonly code: XmlElement | undefined;
  /** Whether it gives values, as against an instance or a program, which keeps its outputs. */
  readonly isFunction: boolean;
  /** Whether the names of its inputs only count them, as those of CODESYS's operators do. */
  readonly isOperator: boolean;
  /** Its variables, if the project declares its type. */
  readonly declared: readonly AstVariable[] | undefined;
  /** Its pin EN, if that is wired. */
  readonly enable: Pin | undefined;
  /** Its other inputs. */
  readonly inputs: readonly Pin[];
  readonly outputs: readonly Output[];
  /** The pin of a function's result, and the name of the hidden variable that holds that. */
  readonly result: { readonly output: Output; readonly name: string } | undefined;
  /** The arguments that put a function's other outputs, and ENO, into hidden variables. */
  readonly receivers: AstArgument[] = [];
  /** Whether it ran in this scan, or for a function whether it gave a result. */
  readonly enabled: AstExpression;

  constructor(
    private readonly drawing: DrawnBody,
    readonly element: Element,
    scope: UnitScope,
  ) {
    const { xml, pins } = element;
    const { file } = drawing;
    const span = drawing.span(element);
    const instance = attributeOf(xml, "instanceName");
    const callType = additionsOf(xml, "CallType")[0]?.text.trim();
    this.span = span;
    this.typeName = file.required(xml, "typeName").trim();
    this.code = additionsOf(xml, "STCode")[0];
    this.callee = expressionAt(instance ?? this.typeName, span);
    const part = this.typeName.slice(this.typeName.lastIndexOf(".") + 1);
    if (instance && (callType === "action" || callType === "method") && instance.split(".").at(-1) !== part)
      this.callee = ast.member(this.callee, part);
    this.isFunction = !this.code && (callType ? /^(operator|function|method)$/.test(callType) : !instance);
    this.declared = scope.units.get(this.typeName.toUpperCase());
    this.enable = pins.find((pin) => pin.name.toUpperCase() === "EN" && isWired(pin));
    this.inputs = pins.filter(({ name }) => name.toUpperCase() !== "EN");
    this.isOperator =
      this.isFunction && !this.declared && file.isCodesys && this.inputs.every(({ name }) => /^In\d+$/.test(name));
    this.outputs = ["outputVariables", "inOutVariables"]
      .flatMap((tag) => childrenOf(childOf(xml, tag), "variable"))
      .map((pin) => ({ key: attributeOf(pin, "formalParameter")?.toUpperCase() ?? "", xml: pin }));

    const hasEno = this.enable !== undefined || this.outputs.some(({ key }) => key === "ENO");
    if (!hasEno) this.enabled = ast.bool(true, span);
    else if (this.takesEnable && !this.isFunction) this.enabled = ast.member(this.callee, "ENO");
    else this.enabled = scope.variable(`ENO of ${this.typeName}`, span);
    if (!this.isFunction) return;

    if (hasEno) this.receivers.push(ast.output("ENO", this.enabled));
    const own = this.outputs.filter(({ key }) => key !== "ENO" && !this.inOut(key));
    const output = own.find(({ key }) => key === "OUT") ?? own.find(({ key }) => !this.typeOf(key, "VAR_OUTPUT"));
    this.result = output && { output, name: scope.newName(part) };
    for (const { key } of own.filter((other) => other !== output)) {
      const what = `the output ${key} of ${this.typeName}`;
      const type: AstType = this.typeOf(key, "VAR_OUTPUT") ?? { form: "opaque", what, span };
      this.receivers.push(ast.output(key, scope.variable(what, span, type)));
    }
  }

  /** Whether EN is passed to it as an argument. If not, EN decides whether it is called at all. */
  get takesEnable(): boolean {
    return this.isFunction || !(this.code || this.drawing.file.isCodesys);
  }

  /** The declared type of a function's variable. */
  typeOf(key: string, section: string): AstType | undefined {
    return this.declared?.find((variable) => variable.section === section && variable.name.key === key)?.type;
  }

  /** The input that is also the output of this name, if there is one. */
  inOut(key: string): Pin | undefined {
    const isOutput = this.outputs.some((output) => output.key === key);
    return isOutput ? this.inputs.find(({ name }) => name.toUpperCase() === key) : undefined;
  }

  /** The output that a wire comes from. One that names none comes from the first, which by the standard is not ENO. */
  outputOf({ xml }: Connection): Output {
    const { outputs, element, drawing } = this;
    const key = attributeOf(xml, "formalParameter")?.toUpperCase();
    const found = key
      ? (outputs.find((output) => output.key === key) ?? (key === "OUT" ? this.result?.output : undefined))
      : (outputs.find((output) => output.key === "") ??
        outputs.find((output) => drawing.file.isCodesys || output.key !== "ENO") ??
        outputs[0]);
    if (found) return found;
    throw drawing.error(element, `a wire comes from its output${key ? ` ${quote(key)}` : ""}, which it lacks`);
  }

  /** What an output holds once the block has run. For an in-out pin of a function, see the variable at its input. */
  value(output: Output): AstExpression {
    const { key } = output;
    if (key === "ENO") return this.enabled;
    if (output === this.result?.output) return ast.variable(this.result.name, this.span);
    return this.receivers.find(({ name }) => name?.key === key)?.value ?? ast.member(this.callee, key);
  }
}
