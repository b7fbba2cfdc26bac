/** Reads the variables, types and initial values of a PLCopen file. */
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { ast } from "../../plc/syntax/build.js";
import { Nesting } from "../../plc/syntax/limits.js";
import type { AstExpression, AstInitial, AstRange, AstType, AstVariable, Span } from "../../plc/syntax/tree.js";
import { parseInitial, parseType } from "../st/reader.js";
import { childOf, childrenOf, tagOf, type XmlElement } from "../xml.js";
import { additionsOf, attributeOf, codeOf, expressionAt, type ProjectFile } from "./project-file.js";

const SECTIONS: ReadonlyMap<string, string> = new Map([
  ["localVars", "VAR"],
  ["tempVars", "VAR_TEMP"],
  ["inputVars", "VAR_INPUT"],
  ["outputVars", "VAR_OUTPUT"],
  ["inOutVars", "VAR_IN_OUT"],
  ["externalVars", "VAR_EXTERNAL"],
  ["globalVars", "VAR_GLOBAL"],
]);

/** The name of the block or structure that a declaration of CODESYS extends. */
export function baseOf(element: XmlElement | undefined): string | undefined {
  return childOf(additionsOf(element, "Inheritance")[0], "Extends")?.text.trim() || undefined;
}

/** Most types are a plain name, which needs no parser. */
const typeAt = (text: string, span: Span): AstType =>
  /^[A-Z_]\w*$/i.test(text) ? ast.type(text, span) : parseType(text, () => span);

export class DeclarationReader {
  private readonly nesting = new Nesting();

  constructor(private readonly file: ProjectFile) {}

  /** The variables of all the lists in an `<interface>`, a `<resource>` or a `<configuration>`. */
  lists(parent: XmlElement | undefined, within?: string): AstVariable[] {
    return childrenOf(parent).flatMap((list) => (SECTIONS.has(tagOf(list)) ? this.list(list, within) : []));
  }

  list(list: XmlElement, within?: string): AstVariable[] {
    const { file } = this;
    const section = SECTIONS.get(tagOf(list)) as string;
    const title = section === "VAR_GLOBAL" ? attributeOf(list, "name") : undefined;
    // Where a list has constants and variables, CODESYS gives it a second time, in parts that say which is which.
    const parts = childrenOf(additionsOf(list, "MixedAttrsVarList")[0], tagOf(list));
    const qualifiedOnly = childrenOf(additionsOf(list, "Attributes")[0]).some(
      (one) => attributeOf(one, "Name") === "qualified_only",
    );
    return (parts.length > 0 ? parts : [list]).flatMap((part) => {
      const constant = file.truth(part, "constant", false) && (section === "VAR" || section === "VAR_GLOBAL");
      const shared = { constant, qualifiedOnly, list: title ? ast.name(title, file.location(list)) : undefined };
      return childrenOf(part, "variable").map((variable) => this.variable(variable, section, title ?? within, shared));
    });
  }

  /** A `<variable>`, a `<configVariable>` or a `<dataType>`. */
  variable(element: XmlElement, section: string, within?: string, ofList?: Partial<AstVariable>): AstVariable {
    const name = this.file.name(element, within, section === "VAR_CONFIG" ? "instancePathAndName" : "name");
    const { span } = name;
    const address = attributeOf(element, "address")?.toUpperCase();
    if (address && !/^%[IQM](?:\*|[XBWDL]?\d+(?:\.\d+){0,9})$/.test(address))
      throw new InputError(`${quote(address)} is not an address, such as %IX0.0`, span);
    const description = childOf(element, "documentation");
    const { type, initial } = this.typeAndValue(element, section === "TYPE" ? "baseType" : "type", span);
    const base = baseOf(element);
    return {
      name,
      section,
      address,
      type: base && type.form === "struct" ? { ...type, base: ast.name(base, span) } : type,
      initial,
      label: (description && codeOf(description).replace(/\s+/g, " ").trim()) || undefined,
      ...ofList,
    };
  }

  /** CODESYS saves only declarations that it has parsed, so one that fails here is in a form of its own. */
  private typeAndValue(element: XmlElement, tag: string, span: Span): Pick<AstVariable, "type" | "initial"> {
    try {
      const type = this.type(childOf(element, tag), span);
      // Beremiz does not always quote the text of a string, and nothing is computed from it.
      const isText = type.form === "named" && /^W?STRING$/.test(type.name.key);
      return { type, initial: isText ? undefined : this.initial(childOf(element, "initialValue"), span) };
    } catch (error) {
      if (!this.file.isCodesys || !(error instanceof InputError)) throw error;
      return { type: { form: "opaque", what: "a type or an initial value that is not read", span } };
    }
  }

  /** The type within an element such as `<type>` or `<baseType>`. */
  type(holder: XmlElement | undefined, span: Span): AstType {
    const [type] = childrenOf(holder);
    if (!type) throw new InputError("this declaration has no type", span);
    const inner = (): AstType => this.nesting.within(span, () => this.type(childOf(type, "baseType"), span));
    switch (tagOf(type)) {
      case "derived":
        return typeAt(this.file.required(type, "name"), span);
      case "array": {
        const ranges = childrenOf(type, "dimension").map((dimension) => this.range(dimension, span));
        if (ranges.length === 0) throw new InputError("this array has no bounds", span);
        return { form: "array", ranges, element: inner(), span };
      }
      case "subrangeSigned":
      case "subrangeUnsigned": {
        const [base, range] = [inner(), childOf(type, "range")];
        if (base.form !== "named" || !range) throw new InputError("a subrange needs an integer type and bounds", span);
        return { ...base, range: this.range(range, span) };
      }
      case "enum": {
        const values = childrenOf(childOf(type, "values"), "value").map((value) => {
          const number = attributeOf(value, "value");
          return { name: this.file.name(value), value: number === undefined ? undefined : expressionAt(number, span) };
        });
        if (values.length === 0) throw new InputError("this enumeration has no values", span);
        const base = childOf(type, "baseType") && inner();
        return { form: "enumeration", values, base: base?.form === "named" ? base.name : undefined, span };
      }
      case "struct": {
        const members = this.nesting.within(span, () =>
          childrenOf(type, "variable").map((member) => this.variable(member, "STRUCT", span.within)),
        );
        return { form: "struct", members, span };
      }
      case "pointer":
        return { form: "pointer", span };
      default:
        return typeAt(tagOf(type).toUpperCase(), span);
    }
  }

  private range(element: XmlElement, span: Span): AstRange {
    const bound = (name: string): AstExpression => expressionAt(this.file.required(element, name), span);
    return { low: bound("lower"), high: bound("upper") };
  }

  /** The value within an `<initialValue>` or a `<value>`. */
  private initial(holder: XmlElement | undefined, span: Span): AstInitial | undefined {
    const [given] = childrenOf(holder);
    if (!given) return undefined;
    const parts = childrenOf(given, "value");
    const inner = (part: XmlElement): AstInitial | undefined =>
      this.nesting.within(span, () => this.initial(part, span));
    switch (tagOf(given)) {
      case "simpleValue": {
        const text = attributeOf(given, "value");
        return text === undefined ? undefined : parseInitial(text, () => span);
      }
      case "arrayValue": {
        const items = parts.map((part) => {
          const count = attributeOf(part, "repetitionValue") ?? "1";
          if (!/^\d{1,9}$/.test(count)) throw new InputError(`${quote(count)} is not a number of elements`, span);
          return { count: Number(count), value: inner(part) };
        });
        return { form: "items", items, span };
      }
      case "structValue": {
        const fields = parts.flatMap((part) => {
          const value = inner(part);
          return value ? [{ name: this.file.name(part, span.within, "member"), value }] : [];
        });
        return { form: "fields", fields, span };
      }
      default:
        throw new InputError(`<${tagOf(given)}> is no initial value`, span);
    }
  }
}
