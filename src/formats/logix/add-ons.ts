/** Add-On Instructions. Inputs are copied into the instance, outputs are copied out, and an InOut is a reference. */
import { counted, quote } from "../../base/text.js";
import type { TypedTerm } from "../../plc/syntax/tree.js";
import type { XmlElement } from "../xml.js";
import { move } from "./copies.js";
import { UNKNOWN } from "./data-types.js";
import { itemsOf } from "./elements.js";
import type { InstructionCall } from "./instructions.js";
import { Operands, type TagNames } from "./operands.js";
import { memberOf, type TagOperand } from "./paths.js";
import type { Callees, Owner } from "./routine.js";
import { TagPart } from "./tag-part.js";
import { FALSE } from "./values.js";

/** The types of an InOut whose argument is not a tag. */
const NO_TAGS = /^(MODULE|ROUTINE|PROGRAM|TASK)$/;

const isSet = ({ attributes }: XmlElement, attribute: string): boolean =>
  /^(true|1|yes)$/i.test(attributes[attribute] ?? "");

/** Whether the export has an Add-On Instruction's code. */
export const hasSource = (routines: Owner["routines"]): boolean => routines.get("LOGIC")?.name === "Routine";

/** Emits one call, and gives the state of the rung after it. */
export function runAddOn(
  callees: Callees,
  definition: XmlElement,
  routines: Owner["routines"],
  outer: Operands,
  call: InstructionCall,
  rung: TypedTerm,
): TypedTerm {
  const { code, memory } = outer;
  const { Name } = definition.attributes;
  const parameters = itemsOf(definition, "Parameters");
  const required = parameters.filter(
    (parameter) => isSet(parameter, "Required") || parameter.attributes.Usage === "InOut",
  );
  if (call.given.length !== required.length + 1)
    throw code.error(
      `${Name} takes its instance and ${counted(required.length, "parameter")}, but has ${counted(call.given.length, "operand")} here`,
    );
  const instance = outer.pinned(outer.at(call.expression(0)));
  const [{ type, name }] = instance.parts;
  if (type.name.toUpperCase() !== call.name)
    throw code.error(`${quote(name)} is a ${type.name}, and an instance of ${Name} is needed here`);
  const member = (key: string): TagOperand => ({
    ...instance,
    parts: instance.parts.map((part) => memberOf(part, key, code.span)),
  });
  const passed = (usage: string) =>
    required.flatMap((parameter, at) =>
      parameter.attributes.Usage === usage
        ? [{ parameter, key: parameter.attributes.Name.toUpperCase(), argument: call.expression(at + 1) }]
        : [],
    );

  for (const { key, argument } of passed("Input")) move(outer, argument, member(key));
  const references = new Map(
    passed("InOut").map(({ parameter, key, argument }): [string, TagOperand] => {
      const { Name: own, DataType } = parameter.attributes;
      if (!NO_TAGS.test(DataType)) return [key, outer.pinned(outer.at(argument))];
      return [key, { parts: [new TagPart({ names: [`${name}.${own}`], span: code.span, role: "input" }, UNKNOWN)] }];
    }),
  );
  const names: TagNames = {
    has: (key) => references.has(key) || (type.form === "structure" && type.members.has(key)),
    root: (text) => references.get(text.toUpperCase()) ?? member(text),
  };
  const owner = { name: Name, routines, operands: new Operands(outer.translation, names) };
  const giveOutputs = (): void => {
    for (const { key, argument } of passed("Output")) outer.write(outer.at(argument), outer.read(member(key)));
  };
  const enableOut = member("EnableOut");
  outer.write(member("EnableIn"), rung);
  code.unconfirmed("logix-enable-out", () => outer.write(enableOut, rung));

  if (memory.isPrescan) {
    if (hasSource(routines)) callees.routine(owner, "Logic");
    if (isSet(definition, "ExecutePrescan") && routines.has("PRESCAN")) {
      memory.phase = "prescan routine";
      callees.routine(owner, "Prescan");
      memory.phase = "prescan";
    }
    giveOutputs();
    return FALSE;
  }
  if (!hasSource(routines)) {
    const written = parameters.flatMap((parameter) => {
      const { Name: own, Usage } = parameter.attributes;
      if (Usage === "Input" || isSet(parameter, "Constant")) return [];
      return names.root(own).parts.filter(({ tag }) => tag.role !== "input");
    });
    memory.overwrite(written, `the Add-On Instruction ${Name}, whose code is encrypted or left out`);
    giveOutputs();
    return outer.read(enableOut);
  }
  code.when(
    rung,
    () => {
      callees.routine(owner, "Logic");
      giveOutputs();
    },
    () => {
      if (!isSet(definition, "ExecuteEnableInFalse") || !routines.has("ENABLEINFALSE")) return;
      callees.routine(owner, "EnableInFalse");
      code.unconfirmed("logix-enable-in-false", giveOutputs);
    },
  );
  return outer.read(enableOut);
}
