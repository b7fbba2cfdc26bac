/** What all the steps from a syntax tree to a checked program share. */
import type { SourceLocation } from "../../base/errors.js";
import type { Warning } from "../../base/warning.js";
import type { Dialect } from "../dialect.js";
import type { PlcAssumption, PlcExpression } from "../program.js";
import { ProgramBuilder } from "./builder.js";
import type { Declarations } from "./declarations.js";
import type { Shapes } from "./layout.js";
import { OpaqueCode } from "./opaque.js";
import { Variables } from "./variables.js";

export class LoweringContext {
  readonly dialect: Dialect;
  readonly declarations: Declarations;
  readonly variables: Variables;
  readonly builder: ProgramBuilder;
  readonly opaque: OpaqueCode;
  /** One without `slots` may affect any slot. */
  readonly assumptions: (Omit<PlcAssumption, "slots"> & Partial<PlcAssumption>)[] = [];
  /** Those of the units that run. */
  readonly warnings = new Set<Warning>();

  /** `isDialectStated` is whether the scenario or the kind of file says which dialect it is. */
  constructor(
    readonly shapes: Shapes,
    readonly isDialectStated: boolean,
  ) {
    ({ dialect: this.dialect, declarations: this.declarations } = shapes);
    this.builder = new ProgramBuilder(this.dialect);
    this.variables = new Variables(this.declarations, shapes, this.builder);
    this.opaque = new OpaqueCode(this.builder);
  }
}

/** Stores a value that rests on an assumption in a slot of its own. The slice then shows if an output depends on it. */
export function assumed(
  { builder, assumptions }: LoweringContext,
  node: PlcExpression,
  assumption: Pick<PlcAssumption, "code" | "cause">,
  location: SourceLocation,
): PlcExpression {
  const result = builder.temporary(node.type, location);
  builder.assign(result, node, location);
  assumptions.push({ ...assumption, location, slots: [result.slot] });
  return result;
}

/** The warning for something whose meaning depends on a compiler that is not stated. */
export function unstatedDialect(difference: string): Pick<PlcAssumption, "code" | "cause"> {
  return { code: "unstated-dialect", cause: `${difference}; state "dialect: matiec" or "dialect: codesys"` };
}
