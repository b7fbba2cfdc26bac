/**
 * Code that Feint cannot run. It is over-approximated: each slot that it may write is assigned from a free input. Those
 * slots are known only when all the code is read, since an address may be taken anywhere. Until then, an empty block
 * marks each site.
 */

import { getOrCompute } from "../../base/cached.js";
import { locationText, type SourceLocation } from "../../base/errors.js";
import { BOOL, type DataType } from "../data-types.js";
import {
  type OpaqueOrigin,
  type PlcOpaqueCode,
  type PlcStatement,
  type SlotAccess,
  UNKNOWN_SUFFIX,
} from "../program.js";
import { allStatements, rewriteStatements, slotsUsed } from "../traversal.js";
import type { ProgramBuilder, Storage } from "./builder.js";
import { scalarShape } from "./shapes.js";
import { isNumeric, type Typed, typed } from "./typing.js";

/** A value that Feint cannot compute, or a variable that it keeps no memory for. */
export interface Unknown {
  readonly origin: OpaqueOrigin;
  /**
   * `foreign` is a variable of a library's type, or a part of one, and `text` a string or a date. `pointee` is what a
   * pointer leads to, and so is a reference. `result` is computed from any of these.
   */
  readonly kind: "foreign" | "text" | "pointer" | "pointee" | "result";
  /** The path to it, if it is one fixed variable, and the path to the whole that it is a part of. */
  readonly path?: string;
  readonly whole?: string;
  /** The memory that it is some part of or, for a pointer, leads to. */
  readonly memory?: Storage;
  /** Whether it is a pointer to what has no slots, such as a string. */
  readonly isEmpty?: boolean;
  /** Whether it is a reference itself, which is bound anew when it is given an address. */
  readonly isReference?: boolean;
  /** The names, in capitals, of its types, whose code may run when it is called. */
  readonly types?: readonly string[];
  /** Gives its value as an input, once the type that is wanted of it is known. */
  readonly asType?: (type: DataType) => Typed | undefined;
}

export type Operand = Typed | Storage | Unknown;

export const isUnknown = (value: Operand): value is Unknown => "origin" in value;

/** A value that Feint cannot compute. `what` is a phrase for messages. */
export function unknownResult(what: string, location: SourceLocation): Unknown {
  return { origin: { what, location }, kind: "result" };
}

/** A value that is computed from one that is not known. */
export function derivedFrom({ origin }: Unknown, asType?: Unknown["asType"]): Unknown {
  return { origin, kind: "result", asType };
}

/** What one piece of such code may write. */
export interface OpaqueEffect {
  readonly slots?: readonly number[];
  /** The path to a variable of a library's type, all of whose members it may write. */
  readonly whole?: string;
  /** Whether it calls that variable. One that is never called may change at any time, as a motion axis does. */
  readonly isCall?: boolean;
  /** Whether it follows `any` pointer, or only those that were `handed` to a library or kept as a number. */
  readonly pointers?: "any" | "handed";
}

interface Site extends OpaqueEffect {
  readonly origin: OpaqueOrigin;
  readonly location: SourceLocation;
  readonly reads: readonly number[];
}

export class OpaqueCode {
  /** The slots whose address is taken, and those whose address has escaped: to a library, or into a number. */
  private readonly addressed = { any: new Set<number>(), handed: new Set<number>() };
  /** Whether a pointer with an unknown target has escaped, so that every address counts as `handed`. */
  arePointersHanded = false;
  /** The origin of the latest condition that could not be computed. A loop clears it to see if its body has one. */
  undecided: OpaqueOrigin | undefined;
  /** By the label of the empty block that marks each. */
  private readonly sites = new Map<number, Site>();
  /** The members of libraries' variables that the code reads, by their paths in capitals. */
  private readonly members = new Map<string, Pick<Unknown, "origin" | "whole"> & { readonly slot: number }>();

  constructor(private readonly builder: ProgramBuilder) {}

  emit(origin: OpaqueOrigin, effect: OpaqueEffect, location: SourceLocation): void {
    const { builder } = this;
    const label = builder.newLabel();
    builder.grow(effect.slots?.length ?? 0, location);
    this.sites.set(label, { ...effect, origin, location, reads: [...builder.accessed] });
    builder.emit({ form: "block", label, body: [], location });
  }

  /** A member of a library's variable, in the type that it is first wanted in. */
  member({ origin, whole }: Unknown, path: string, type: DataType): Typed | undefined {
    const { builder } = this;
    const key = path.toUpperCase();
    const traits = { role: "local", isInBlock: true, location: origin.location } as const;
    const slot = this.members.get(key)?.slot ?? builder.allocate(path, scalarShape(type), traits).starts[0];
    this.members.set(key, { origin, whole, slot });
    const first = builder.slots[slot].type;
    builder.accessed.add(slot);
    return first === type || (isNumeric(first) && isNumeric(type))
      ? typed({ form: "slot", type: first, slot })
      : undefined;
  }

  /** A condition that may turn out either way. */
  condition(origin: OpaqueOrigin, location: SourceLocation): SlotAccess {
    const result = this.builder.temporary(BOOL, location, "condition");
    this.emit(origin, { slots: [result.slot] }, location);
    this.undecided = origin;
    return result;
  }

  /** Emits an over-approximation of some statements: it may write the same slots, and may take the same exits. */
  replace(statements: readonly PlcStatement[], origin: OpaqueOrigin, location: SourceLocation): void {
    const all = allStatements(statements);
    const { read, written } = slotsUsed(statements);
    for (const slot of read) this.builder.accessed.add(slot);
    for (const inner of all) if (inner.form === "block" && this.sites.has(inner.label)) this.builder.emit(inner);
    this.emit(origin, { slots: [...written] }, location);
    for (const label of outwardExits(statements))
      this.builder.branch(this.condition(origin, location), () => this.builder.emit({ form: "exit", label }));
  }

  /** The slots that such code among some statements may write, as far as is known yet. */
  writtenWithin(statements: readonly PlcStatement[]): number[] {
    return allStatements(statements).flatMap((statement) => {
      const site = statement.form === "block" ? this.sites.get(statement.label) : undefined;
      const members = site?.whole ? [...this.members.values()].filter(({ whole }) => whole === site.whole) : [];
      return [...(site?.slots ?? []), ...members.map(({ slot }) => slot)];
    });
  }

  noteAddressOf(slots: readonly number[], isHanded: boolean): void {
    for (const slot of slots) {
      this.addressed.any.add(slot);
      if (isHanded) this.addressed.handed.add(slot);
    }
  }

  /** The body with assignments from inputs at each site, and a list of the code that they stand for. */
  finish(draft: readonly PlcStatement[]): { body: readonly PlcStatement[]; opaque: PlcOpaqueCode[] } {
    if (this.sites.size === 0 && this.members.size === 0) return { body: draft, opaque: [] };
    const { builder } = this;
    const { slots } = builder;
    const { read, written } = slotsUsed(draft);
    const clocks = new Set(builder.timers.flatMap(({ running, clock }) => [running, clock]));
    const pieces = new Map<string, OpaqueOrigin & { inputs: Set<number>; reads: Set<number> }>();
    const pieceOf = (origin: OpaqueOrigin) => {
      const key = `${origin.what} ${locationText(origin.location)}`;
      return getOrCompute(pieces, key, () => ({ ...origin, inputs: new Set(), reads: new Set() }));
    };
    const names = new Set<string>();
    const distinct = (wanted: string): string => {
      let name = wanted;
      for (let count = 2; names.has(name); count++) name = `${wanted}_${count}`;
      names.add(name);
      return name;
    };
    const inputs = new Map<number, number>();
    /** The input that stands for what is written to a slot. It takes the slot's name if no other code writes that. */
    const inputFor = (slot: number, standsFor: OpaqueOrigin): number | undefined => {
      const old = slots[slot];
      const isNamed = old.role !== "hidden";
      if (inputs.has(slot) || old.role === "constant" || clocks.has(slot)) return inputs.get(slot);
      if (!isNamed && !read.has(slot)) return undefined;
      const isAlone = old.role === "local" && !written.has(slot);
      const input = { ...old, role: "input", standsFor } as const;
      if (isAlone && !read.has(slot)) slots[slot] = input;
      else if (isAlone) {
        slots[slot] = { name: old.name, type: old.type, initial: old.initial, role: "hidden", location: old.location };
        slots.push(input);
      } else {
        const name = distinct(`${old.name}${isNamed ? UNKNOWN_SUFFIX : `@${old.location.line ?? ""}`}`);
        const aliases = old.aliases?.map((alias) => alias + UNKNOWN_SUFFIX);
        slots.push({ ...input, name, aliases, address: undefined });
      }
      inputs.set(slot, isAlone && !read.has(slot) ? slot : slots.length - 1);
      return inputs.get(slot);
    };
    const members = [...this.members.values()];
    /** The slots of the members of each variable that is called. */
    const called = new Map<string | undefined, number[]>();
    for (const { whole, isCall } of this.sites.values()) if (whole && isCall) called.set(whole, []);
    for (const { whole, slot } of members) called.get(whole)?.push(slot);
    const body = rewriteStatements(draft, {
      statement: (statement) => {
        const site = statement.form === "block" ? this.sites.get(statement.label) : undefined;
        if (!site) return undefined;
        const { origin, location, whole, pointers } = site;
        const piece = pieceOf(origin);
        for (const slot of site.reads) piece.reads.add(slot);
        const targets = new Set([
          ...(site.slots ?? []),
          ...(called.get(whole) ?? []),
          ...(pointers ? this.addressed[this.arePointersHanded ? "any" : pointers] : []),
        ]);
        builder.grow(targets.size, location);
        return [...targets].flatMap((slot): PlcStatement[] => {
          const input = inputFor(slot, origin);
          if (input !== undefined) piece.inputs.add(input);
          return input === undefined || input === slot ? [] : [builder.copy(input, slot, location)];
        });
      },
    });
    // A member that no site writes may be changed by the library at any time, so it is an input itself.
    for (const { slot, origin } of members.filter(({ slot }) => !inputs.has(slot))) {
      slots[slot] = { ...slots[slot], role: "input", standsFor: origin };
      pieceOf(origin).inputs.add(slot);
    }
    const opaque = [...pieces.values()].map((one) => ({ ...one, inputs: [...one.inputs], reads: [...one.reads] }));
    return { body, opaque };
  }
}

/** The labels of the blocks around some statements that they may leave. */
export function outwardExits(statements: readonly PlcStatement[]): Set<number> {
  const all = allStatements(statements);
  const labels = new Set(all.flatMap((statement) => (statement.form === "exit" ? statement.label : [])));
  for (const statement of all) if ("body" in statement) labels.delete(statement.label);
  return labels;
}
