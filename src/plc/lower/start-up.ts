/** What declarations make a PLC do once, before its first scan. */

import { getOrCompute } from "../../base/cached.js";
import { BOOL } from "../data-types.js";
import { ast } from "../syntax/build.js";
import { rewriteAstExpression } from "../syntax/rewrite.js";
import type { AstInitial, AstVariable } from "../syntax/tree.js";
import { memberStorage, type Storage } from "./builder.js";
import { partNamed } from "./declarations.js";
import type { LoweringContext } from "./lowering.js";
import type { Shape } from "./shapes.js";
import type { StatementLowering } from "./statements.js";
import { constantOf, logicalNot } from "./typing.js";
import { type CodeScope, localNamed } from "./variables.js";

/** The names, in capitals, that an initial value uses. */
function namesIn(initial: AstInitial | undefined, found: string[] = []): string[] {
  if (initial?.form === "items") for (const { value } of initial.items) namesIn(value, found);
  else if (initial?.form === "fields") for (const { value } of initial.fields) namesIn(value, found);
  else if (initial)
    rewriteAstExpression(initial, {
      expression: (node) => void ((node.form === "name" || node.form === "member") && found.push(node.name.key)),
    });
  return found;
}

/**
 * Emits the calls of FB_init, under a flag that holds only in the first scan. It also notes the variables whose address
 * an initial value hands to a pointer, a reference or an interface.
 */
export function emitStartUp(lowering: LoweringContext, { calls }: StatementLowering): void {
  const { builder, variables, opaque, declarations } = lowering;
  const matters = new Map<Shape, boolean>();
  /** Whether a type holds anything that is opaque or has an FB_init. */
  const mayMatter = (shape: Shape): boolean => {
    if (shape.form === "scalar" || shape.form === "opaque") return shape.form === "opaque";
    if (shape.form === "array") return mayMatter(shape.element);
    return getOrCompute(matters, shape, () => {
      const inner = [...shape.members.values()].some((member) => mayMatter(member.shape));
      return inner || partNamed(shape.unit, "FB_INIT", "METHOD") !== undefined;
    });
  };
  function start(storage: Storage, variable: AstVariable, scope: CodeScope): void {
    const { shape, starts } = storage;
    if (!mayMatter(shape)) return;
    const given = shape.form === "opaque" ? (variable.arguments ?? []).map(({ value }) => value) : [];
    const isVariable = (key: string): boolean =>
      key === "THIS" ||
      localNamed(key, scope) !== undefined ||
      !declarations.variable(key, scope.unit)?.variable.constant;
    const keys = [variable.initial, ...given].flatMap((initial) => namesIn(initial)).filter(isVariable);
    if (keys.length > 0)
      opaque.noteAddressOf(variables.writableThrough(keys, scope), shape.form !== "opaque" || shape.kind === "foreign");
    if (shape.form === "array") {
      const width = shape.element.initial.length;
      const bare = { ...variable, initial: undefined };
      for (let offset = 0; offset < shape.initial.length; offset += width)
        start({ ...storage, shape: shape.element, starts: [starts[0] + offset] }, bare, scope);
    }
    if (shape.form !== "record") return;
    const frame = shape.unit && variables.frameOf(storage, shape, shape.unit);
    for (const member of shape.members.values()) start(memberStorage(storage, member), member.variable, frame ?? scope);
    const { span } = variable.name;
    // The FB_init of a base runs before that of the block which extends it.
    const methods = (frame?.unit.parts ?? []).filter(({ name }) => /(^|\^)FB_INIT$/.test(name.key)).reverse();
    for (const method of methods.filter((one, at) => methods.findIndex(({ body }) => body === one.body) === at)) {
      const inputs = method.variables.filter(({ section }) => section === "VAR_INPUT").map(({ name }) => name.key);
      const own = (variable.arguments ?? []).filter(({ name }, at) =>
        name ? inputs.includes(name.key) : at + 2 < inputs.length,
      );
      const flags = [true, false].slice(0, inputs.length).map((flag) => ast.input(undefined, ast.bool(flag, span)));
      calls.function(method, ast.call(ast.variable("FB_init", span), [...flags, ...own]), scope, frame);
    }
  }
  const [body] = builder.collected(() => {
    for (const { storage, variable, scope } of variables.declared) start(storage, variable, scope);
  });
  if (body.length === 0) return;
  const { span } = variables.declared[0].variable.name;
  const started = builder.temporary(BOOL, span, "whether FB_init has run");
  builder.branch(logicalNot(started, span), () => builder.emitAll(body));
  builder.assign(started, constantOf(1, BOOL, span), span);
}
