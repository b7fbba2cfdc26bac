/**
 * Gives a variable to each single value of the tags that the code uses. A word whose bits are signals of their own is
 * split into a variable for each bit. That takes two passes over the code: the first only notes how each part is used.
 */

import { getOrCompute } from "../../base/cached.js";
import { resultOrError } from "../../base/errors.js";
import { BOOL } from "../../plc/data-types.js";
import type { Slot } from "../../plc/program.js";
import { ast } from "../../plc/syntax/build.js";
import { checkProgramLimit } from "../../plc/syntax/limits.js";
import type { AstVariable, TermVariable, TypedTerm } from "../../plc/syntax/tree.js";
import { CannotRun, type Code } from "./code.js";
import type { Tag, TagPart } from "./tag-part.js";
import { bitIsSet, constantValue, maskOf, operation, select } from "./values.js";

/** Whether anything in the export may change it. */
function isEverWritten(part: TagPart): boolean {
  return [...part.lineage(), ...part.children.values()].some((each) => each.isWritten || each.isOverwritten);
}

/** Whether the code, an alias or a module has a use for a single value. */
function isUsed(part: TagPart): boolean {
  const isNamed = ({ isRead, isWritten, aliases }: TagPart): boolean => isRead || isWritten || aliases.length > 0;
  return part.tag.role === "output" || [part, part.word ?? part, ...part.children.values()].some(isNamed);
}

/** An instruction that writes more values than this only writes those that have a use. */
const FEW = 64;

/** The saved value of a part that only an operator can change. */
export function settingIn(part: TagPart): number | undefined {
  return part.tag.role === "input" || part.isGuessed || isEverWritten(part) ? undefined : (part.savedNumber() ?? 0);
}

/** Whether it is internal state of a timer, a counter or an Add-On Instruction, which an operator does not set. */
function isInternal(part: TagPart): boolean {
  const isWritten = isEverWritten(part);
  const holder = (part.word ?? part).parent?.type.name ?? "";
  if (/^(FBD_\w+|TIMER|COUNTER|CONTROL)$/.test(holder)) return isWritten || part.scalar === BOOL;
  // A panel may write an input parameter that the call does not pass, also if the instruction clears it.
  const isOwn = ({ member }: TagPart): boolean => {
    const { name, attributes } = member?.declaration ?? {};
    if (name === "Parameter" && (attributes?.Usage !== "Input" || attributes.Required === "true")) return true;
    return name === "LocalTag" || /^Enable(In|Out)$/.test(member?.name ?? "");
  };
  return isWritten && part.lineage().some(isOwn);
}

function roleOf(part: TagPart): Slot["role"] {
  const { role } = part.tag;
  if (role === "input") return role;
  if (part.word?.isPacking && !part.member) return "hidden";
  if (isEverWritten(part)) return role === "output" ? role : "local";
  if (role === "output") return part.isRead ? "local" : role;
  // What the export does not describe, such as an axis, is written by the controller itself.
  if (part.lineage().some(({ type, isGuessed }) => isGuessed || type.form === "unknown")) return "input";
  const isPrivate = ({ member }: TagPart): boolean =>
    member?.declaration?.name === "LocalTag" && member.declaration.attributes.ExternalAccess === "None";
  return part.lineage().some(isPrivate) ? "constant" : role;
}

export class Memory {
  /** Prescan runs once before the first scan. Within it, an Add-On Instruction's Prescan routine runs as any routine. */
  phase: "prescan" | "prescan routine" | "scan" = "prescan";
  /** The values that parts start with instead of their saved ones. */
  readonly starts = new Map<TagPart, number>();
  /** While it is set, it collects the parts that are written. */
  written: Set<TagPart> | undefined;
  private readonly variables = new Map<TagPart, TermVariable>();
  private readonly splits = new Map<TagPart, boolean>();
  /** The parts that statements of prescan use. Their starting values are fixed from there on. */
  private readonly inPrescan = new Set<TagPart>();
  /** The parts whose variables are only copies, made at the end of a scan, of a word's bit or of a split word. */
  private readonly mirrors = new Set<TagPart>();

  /** The writes of the first pass that wait for a use of their targets. */
  private postponed: { readonly targets: readonly TagPart[]; readonly work: () => void }[] = [];

  constructor(private readonly code: Code) {}

  private get knowsUsage(): boolean {
    return !this.code.isDraft;
  }

  get isPrescan(): boolean {
    return this.phase === "prescan";
  }

  private isSplit(word: TagPart): boolean {
    if (!this.knowsUsage || word.type.form !== "atomic" || word.children.size === 0) return word.isPacking;
    return getOrCompute(this.splits, word, () => {
      const bits = [...word.children.values()];
      const areSignals = bits.some((bit) => bit.aliases.length > 0 || (bit.isRead && word.tag.role === "input"));
      const isSplit = word.isPacking || bits.some((bit) => bit.isWritten || bit.isOverwritten);
      return isSplit || (!word.isWritten && (areSignals || !word.isRead));
    });
  }

  /** Whether a part has a variable of its own. A bit of a whole word has none, and nor has a word that is split. */
  isVariable(part: TagPart): boolean {
    return !this.knowsUsage || (part.word ? this.isSplit(part.word) : !this.isSplit(part));
  }

  private variable(part: TagPart): TermVariable {
    if (this.phase !== "scan") this.inPrescan.add(part);
    return getOrCompute(this.variables, part, () => {
      checkProgramLimit("slots", this.variables.size, this.code.span);
      return { form: "variable", type: part.scalar, key: part.name.toUpperCase() };
    });
  }

  start(part: TagPart): number {
    return this.starts.get(part) ?? part.savedNumber() ?? 0;
  }

  private bitsOf(word: TagPart): TagPart[] {
    if (word.scalar.bits > 32) throw new CannotRun("a word of 64 bits that is also used bit by bit");
    return Array.from({ length: word.scalar.bits }, (_, number) => word.bit(number));
  }

  private joined(word: TagPart, valueOfBit: (bit: TagPart) => TypedTerm): TypedTerm {
    const type = word.scalar;
    return this.bitsOf(word)
      .map((bit, number) => select(valueOfBit(bit), maskOf(number, type), constantValue(0, type)))
      .reduce((low, high) => (high.form === "constant" && high.value === 0 ? low : operation("or", type, low, high)));
  }

  /** The variable of a part that `isVariable`, as one of several that an index selects from. */
  option(part: TagPart, usage: "isRead" | "isWritten"): TermVariable {
    part[usage] = true;
    if (usage === "isWritten") this.written?.add(part);
    return this.variable(part);
  }

  read(part: TagPart): TypedTerm {
    part.isRead = true;
    if (this.knowsUsage && part.tag.role === "constant" && !part.isGuessed && !isEverWritten(part))
      return constantValue(this.start(part), part.scalar);
    if (part.word && !this.isVariable(part)) return bitIsSet(this.variable(part.word), part.position as number);
    if (this.isVariable(part)) {
      const isKnown = this.isPrescan && part.isWritten && part.tag.role !== "input" && !this.inPrescan.has(part);
      return isKnown ? constantValue(this.start(part), part.scalar) : this.variable(part);
    }
    // In a word that the program writes bit by bit, the bits that it never names are constants, and not an operator's.
    const isKept = part.tag.role !== "input" && [...part.children.values()].some(({ isWritten }) => isWritten);
    const isSpare = (bit: TagPart): boolean => isKept && !bit.isRead && !isEverWritten(bit);
    return this.joined(part, (bit) => (isSpare(bit) ? constantValue(this.start(bit), BOOL) : this.variable(bit)));
  }

  /** `value` has the part's type. */
  write(part: TagPart, value: TypedTerm): void {
    part.isWritten = true;
    this.written?.add(part);
    const { word } = part;
    if (this.isVariable(part)) this.assign(part, value);
    else if (word) {
      const mask = maskOf(part.position as number, word.scalar);
      const set = operation("or", word.scalar, this.variable(word), mask);
      this.assign(word, select(value, set, operation("xor", word.scalar, set, mask)));
    } else {
      const whole = this.code.snapshot(value);
      for (const [number, bit] of this.bitsOf(part).entries()) this.assign(bit, bitIsSet(whole, number));
    }
  }

  /** A constant that prescan stores unconditionally needs no statement: it becomes the initial value. */
  private assign(part: TagPart, value: TypedTerm): void {
    if (this.isPrescan && this.code.nesting.depth === 0 && value.form === "constant" && !this.inPrescan.has(part))
      this.starts.set(part, value.value);
    else this.code.assign(this.variable(part), value);
  }

  /**
   * Emits one of the `count` writes of an instruction. Logs, recipes and strings are copied about in bulk, and would
   * fill the memory with values that nothing reads.
   */
  writeInBulk(count: number, targets: readonly TagPart[], work: () => void): void {
    this.code.grow(1);
    if (count <= FEW || this.written || targets.some(isUsed)) work();
    else if (!this.knowsUsage) this.postponed.push({ targets, work });
  }

  /** Ends the first pass. It is a fixed point: once a write's target is used, so is what that write reads. */
  finishPostponed(): void {
    for (let count = Infinity; this.postponed.length < count; ) {
      count = this.postponed.length;
      // Uses spread along a shifted array, in either direction.
      this.postponed = this.postponed.reverse().filter(({ targets, work }) => {
        if (!targets.some(isUsed)) return true;
        resultOrError(CannotRun, work);
        return false;
      });
    }
  }

  /** Emits code that Feint cannot run, which may write these parts. `what` names it in messages. */
  overwrite(parts: readonly TagPart[], what: string): void {
    const used = (part: TagPart): TagPart[] => {
      this.code.grow(1);
      if (part.type.form !== "atomic")
        return [...part.children.values()]
          .filter((inner) => inner.type.form !== "atomic" || isUsed(inner))
          .flatMap(used);
      if (this.isVariable(part)) return [part];
      return part.word ? [part.word] : part.isRead ? this.bitsOf(part) : [...part.children.values()];
    };
    for (const part of parts) {
      part.isOverwritten = true;
      this.written?.add(part);
    }
    const variables = [...new Set(parts.flatMap(used))].map((part) => this.variable(part));
    this.code.opaque(what, variables);
  }

  /**
   * Lets a scenario or a log use what the code does not: the `named` parts, and the whole of a word that is split.
   * It emits the statements that end a scan.
   */
  expose(named: readonly TagPart[]): void {
    for (const part of named.filter(({ type }) => type.form === "atomic")) {
      const { word } = part;
      if (this.isVariable(part)) this.variable(part);
      else if (word) this.mirror(part, bitIsSet(this.variable(word), part.position as number));
    }
    const valueOfBit = (bit: TagPart): TypedTerm => this.variables.get(bit) ?? constantValue(this.start(bit), BOOL);
    for (const word of new Set([...this.variables.keys()].flatMap(({ word }) => word ?? []))) {
      const isShown = this.isSplit(word) && !word.isPacking && word.scalar.bits <= 32 && word.tag.role !== "input";
      if (isShown && isEverWritten(word)) this.mirror(word, this.joined(word, valueOfBit));
    }
  }

  private mirror(part: TagPart, value: TypedTerm): void {
    if (this.mirrors.has(part)) return;
    this.mirrors.add(part);
    this.code.span = part.tag.span;
    this.code.assign(this.variable(part), value);
  }

  /** The tags that the code uses. */
  tags(): Set<Tag> {
    return new Set([...this.variables.keys()].flatMap((part) => (part.isRead || isEverWritten(part) ? part.tag : [])));
  }

  /** The variables, in the order of the file. `isShared` tells the tags that code outside the export may write. */
  declarations(isShared: (tag: Tag) => boolean): AstVariable[] {
    const line = ({ tag }: TagPart): number => tag.span.line ?? 0;
    const parts = [...this.variables.keys()].sort((a, b) => line(a) - line(b) || a.offset - b.offset || 0);
    return parts.map((part) => {
      const namings = part.namings();
      const [text, ...aliases] = namings.flatMap(({ declaration, path }) =>
        declaration.names.map((name) => name + path),
      );
      const [{ span }, start] = [namings[0].declaration, this.start(part)];
      const isWholeMirror = this.mirrors.has(part) && !part.word && !part.isWritten;
      return ast.declare(text, part.scalar.name, span, {
        // The statements call it by the name of its tag, and signals go by its nearest alias.
        name: { text, key: part.name.toUpperCase(), span },
        role: isWholeMirror ? "local" : roleOf(part),
        initial: start === 0 ? undefined : ast.term(constantValue(start, part.scalar), span),
        traits: {
          isInBlock: isInternal(part),
          // A program that is not in the export may write a shared tag. A preset is still most likely a constant.
          hasInitialValue: start !== 0 && (!isShared(part.tag) || part.member?.name === "PRE"),
          isSnapshot: true,
        },
        aliases: aliases.length > 0 ? aliases : undefined,
        label: part.label(),
      });
    });
  }
}
