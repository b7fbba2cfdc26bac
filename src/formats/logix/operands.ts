/** Reads and writes what operands name, as the code of one routine sees it. */

import type { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { BOOL, type DataType, DINT, REAL } from "../../plc/data-types.js";
import type { AstExpression, TypedTerm } from "../../plc/syntax/tree.js";
import { CannotRun, type Code } from "./code.js";
import { evaluated, type OperandReader, type PendingTerm, storedAs } from "./expressions.js";
import type { Memory } from "./memory.js";
import { operandAt, type TagOperand } from "./paths.js";
import type { TagPart } from "./tag-part.js";
import type { Timers } from "./timers.js";
import { castTo, compared, constantIn, constantValue, operation, select } from "./values.js";

/** What all routines share during one pass over an export. */
export interface Translation {
  readonly code: Code;
  readonly memory: Memory;
  readonly timers: Timers;
  /** `S:FS`. */
  readonly firstScan: TypedTerm;
}

/** The tags that a routine can use. */
export interface TagNames {
  has(key: string): boolean;
  root(name: string): TagOperand;
}

export class Operands implements OperandReader {
  readonly code: Code;
  readonly memory: Memory;
  readonly firstScan: TypedTerm;
  private readonly pinnedIndices = new Set<TypedTerm>();

  constructor(
    readonly translation: Translation,
    readonly names: TagNames,
  ) {
    ({ code: this.code, memory: this.memory, firstScan: this.firstScan } = translation);
  }

  at(path: AstExpression): TagOperand {
    const position = (subscript: AstExpression, length: number): TypedTerm => {
      const value = evaluated(this, subscript, DINT);
      const fixed = constantIn(value);
      if (fixed !== undefined && fixed >= 0 && fixed < length) return value;
      if (subscript.form === "literal") throw this.code.error(`the subscript ${fixed} is not within 0..${length - 1}`);
      // In prescan, a subscript that is out of range is no fault.
      if (this.memory.isPrescan) return fixed === undefined ? value : this.code.holding(value);
      return operation("index", DINT, value, constantValue(0), constantValue(length - 1));
    };
    const operand = operandAt(path, { span: this.code.span, root: (name) => this.names.root(name), position });
    this.code.grow(operand.parts.length);
    return operand;
  }

  /** The same operand, with its index evaluated once and for all. */
  pinned({ parts, index }: TagOperand): TagOperand {
    if (!index || this.pinnedIndices.has(index)) return { parts, index };
    const kept = this.code.holding(index);
    this.pinnedIndices.add(kept);
    return { parts, index: kept };
  }

  /** Emits `work` for the part that an operand names, whichever that is. */
  each(operand: TagOperand, work: (part: TagPart) => void): void {
    const { parts, index } = this.pinned(operand);
    for (const [at, part] of parts.entries())
      if (index) this.code.when(compared("eq", index, at), () => work(part));
      else work(part);
  }

  /** The type of an operand that must be a single value. If the export does not give it, it is `likely`. */
  scalarOf({ parts }: TagOperand, likely?: DataType): DataType {
    for (const part of parts) {
      if (part.type.form !== "unknown") continue;
      if (part.children.size > 0) throw new CannotRun(`the whole of ${part.name}, whose type is not in the export`);
      // The channels of the analog modules of the 5000 series, and of most of the 1756, are reals.
      const byName = /\.CH\d+DATA$/i.test(part.path) ? REAL : DINT;
      part.guessType(/\.CH\d+\.DATA$/i.test(part.path) ? REAL : (likely ?? byName));
    }
    if (parts[0].type.form === "atomic") return parts[0].scalar;
    throw this.misfit(parts[0], "single value");
  }

  private misfit({ name, type }: TagPart, wanted: string): InputError {
    return this.code.error(`${quote(name)} is a ${type.name}, and a ${wanted} is needed here`);
  }

  private usesGuess<T>({ parts: [part] }: TagOperand, work: () => T): T {
    if (!part.isGuessed || part.scalar === BOOL) return work();
    const cause = `the export does not give the type of ${quote(part.name)}, which Feint takes to be ${part.scalar.name}`;
    return this.code.assuming("logix-unknown-type", `${cause}; an export of the whole controller has it`, work);
  }

  /** An operand with an index as one term, if each of its parts has a variable of its own. */
  private oneOf({ parts, index }: TagOperand, type: DataType, usage: "isRead" | "isWritten"): TypedTerm | undefined {
    const { memory } = this;
    if (!index || memory.isPrescan || !parts.every((part) => memory.isVariable(part))) return undefined;
    return { form: "oneOf", type, index, variables: parts.map((part) => memory.option(part, usage)) };
  }

  read(operand: TagOperand): TypedTerm {
    const { memory } = this;
    const type = this.scalarOf(operand);
    const { parts, index } = operand;
    let value = index ? this.oneOf(operand, type, "isRead") : memory.read(parts[0]);
    if (!value) {
      const position = this.code.holding(index as TypedTerm);
      const among = (low: number, past: number): TypedTerm => {
        const middle = (low + past) >> 1;
        if (low === middle) return memory.read(parts[low]);
        return select(compared("lt", position, middle), among(low, middle), among(middle, past));
      };
      value = among(0, parts.length);
    }
    return parts[0].isGuessed && type !== BOOL ? this.usesGuess(operand, () => this.code.snapshot(value)) : value;
  }

  write(operand: TagOperand, value: TypedTerm): void {
    // The index is checked even if nothing is written.
    const target = this.pinned(operand);
    this.memory.writeInBulk(target.parts.length, target.parts, () => this.store(target, value));
  }

  /** Computes a term in the type that its target calls for, and writes it. */
  assign(target: TagOperand, term: PendingTerm): void {
    this.write(target, storedAs(term, this.scalarOf(target, term.type)));
  }

  private store(operand: TagOperand, given: TypedTerm): void {
    const { memory } = this;
    const type = this.scalarOf(operand, given.type);
    const [value, { parts, index }] = [castTo(given, type), operand];
    for (const part of parts) {
      part.isAssigned = true;
      part.isZeroed ||= constantIn(value) === 0;
    }
    this.usesGuess(operand, () => {
      const indexed = this.oneOf(operand, type, "isWritten");
      if (indexed) this.code.assign(indexed, value);
      else if (!index) memory.write(parts[0], value);
      else {
        const kept = this.code.snapshot(value);
        this.each(operand, (part) => memory.write(part, kept));
      }
    });
  }

  /** The operand of a contact or a coil. */
  bit(path: AstExpression): TagOperand {
    const operand = this.at(path);
    if (this.scalarOf(operand, BOOL) === BOOL) return operand;
    throw this.misfit(operand.parts[0], "BOOL");
  }

  /** Emits `work` for an operand that must be a structure of one of these predefined types. */
  withStructure(path: AstExpression, types: readonly string[], work: (part: TagPart) => void): void {
    const operand = this.at(path);
    const [{ name, type }] = operand.parts;
    if (type.form === "unknown") throw new CannotRun(`${name}, whose type is not in the export`);
    if (type.form !== "structure" || !types.includes(type.name))
      throw this.misfit(operand.parts[0], types.join(" or a "));
    this.each(operand, work);
  }
}
