/**
 * Infers the types of the wires in a unit's diagrams. The memory of a unit is laid out before its code is checked, so this
 * checks what each wire carries beforehand, in a program that is thrown away.
 */
import { InputError } from "../../base/errors.js";
import { DINT } from "../data-types.js";
import type { Dialect } from "../dialect.js";
import { ast } from "../syntax/build.js";
import { checkProgramLimit } from "../syntax/limits.js";
import type { AstType, AstUnit, AstWireType, Span } from "../syntax/tree.js";
import type { Storage } from "./builder.js";
import type { Declarations } from "./declarations.js";
import type { ExpressionChecker } from "./expressions.js";
import { Shapes } from "./layout.js";
import { LoweringContext } from "./lowering.js";
import { isUnknown, type Operand } from "./opaque.js";
import { opaqueShape, type Shape, sameShape, scalarShape } from "./shapes.js";
import { StatementLowering } from "./statements.js";

function shapeOf(value: Operand): Shape {
  if (isUnknown(value)) return opaqueShape(value.origin.what, "foreign", value.origin);
  return "shape" in value ? value.shape : { ...scalarShape(value.type), untyped: value.untyped };
}

const isUntyped = (shape: Shape): boolean => shape.form === "scalar" && shape.untyped === true;

export class WireTypes {
  private readonly known = new Map<AstWireType, AstType>();
  private readonly shapes: Shapes;
  private readonly checker: ExpressionChecker;

  constructor(declarations: Declarations, dialect: Dialect) {
    // The wires within another unit do not affect the types of its outputs.
    const unknown = ({ span }: AstWireType): AstType => ({ form: "opaque", what: "a wire", span });
    this.shapes = new Shapes(declarations, dialect, (...given) => this.checker.constant(...given), unknown);
    this.checker = new StatementLowering(new LoweringContext(this.shapes, true)).checker;
  }

  of(wire: AstWireType, unit: AstUnit): AstType {
    if (this.known.size === 0) this.shapes.declareEnumerations();
    if (!this.known.has(wire)) this.infer(unit);
    return this.known.get(wire) as AstType;
  }

  /** A fixed point: each wire starts as a number with no type, and a feedback wire needs further rounds. */
  private infer(unit: AstUnit): void {
    const lowering = new LoweringContext(this.shapes, true);
    const [{ builder }, { checker }] = [lowering, new StatementLowering(lowering)];
    const wires = unit.variables.flatMap(({ name, type }) => (type.form === "wire" ? { name, type } : []));
    const variables = new Map<string, Storage>();
    const bind = ({ name }: (typeof wires)[number], shape: Shape): void =>
      void variables.set(name.key, builder.allocate(name.text, shape, { role: "hidden", location: name.span }));
    for (const wire of wires) bind(wire, { ...scalarShape(DINT), untyped: true });
    let [hasChanged, fault] = [true, undefined as InputError | undefined];
    for (let round = 1; hasChanged; round++) {
      [hasChanged, fault] = [false, undefined];
      checkProgramLimit("nesting", round, unit.name.span);
      for (const wire of wires) {
        const before = (variables.get(wire.name.key) as Storage).shape;
        try {
          const shape = shapeOf(checker.evaluate(wire.type.value, { unit, variables }));
          if (sameShape(shape, before) && isUntyped(shape) === isUntyped(before)) continue;
          bind(wire, shape);
          hasChanged = true;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          fault ??= error;
        }
      }
    }
    if (fault) throw fault;
    for (const { name, type } of wires)
      this.known.set(type, this.typeOf((variables.get(name.key) as Storage).shape, unit, name.span));
  }

  private typeOf(shape: Shape, unit: AstUnit, span: Span): AstType {
    if (shape.form === "opaque") return { form: "opaque", what: shape.origin.what, span: shape.origin.location };
    const name = ast.name(shape.name, span);
    if (this.shapes.named(name)) return { form: "named", name, untyped: isUntyped(shape), span };
    // A type with no name is written out in the declaration of some variable.
    const declared = [...unit.variables, ...this.shapes.declarations.project.globals];
    const alike = declared.find((variable) => sameShape(this.shapes.of(variable, unit), shape));
    if (alike) return alike.type;
    throw new InputError(`a wire carries ${shape.name}, a type with no name; declare it as a data type`, span);
  }
}
