/**
 * A tag as a tree of parts: members, elements and bits. A controller holds millions of values and its code uses few,
 * so a part is only made when it is first named.
 */
import { cached, getOrCompute } from "../../base/cached.js";
import { BOOL, bitOfWord, type DataType, DINT, LREAL } from "../../plc/data-types.js";
import type { Span } from "../../plc/syntax/tree.js";
import type { XmlElement } from "../xml.js";
import { atomic, type LogixType, type Member, PACKING_PREFIX, UNKNOWN } from "./data-types.js";
import { descriptionOf, itemsOf, proseOf } from "./elements.js";
import type { SavedValue } from "./saved-values.js";
import { castTo, constantIn, constantValue } from "./values.js";

/** A tag, or an alias. */
export interface TagDeclaration {
  /** The name that its signals go by, and then any others. */
  readonly names: readonly string[];
  readonly element?: XmlElement;
  readonly span: Span;
}

export interface Tag extends TagDeclaration {
  readonly role: "input" | "output" | "constant" | "local";
}

/** The comments on the parts of a tag, by their paths in capitals. */
const commentsOn = cached(
  ({ element }: TagDeclaration) =>
    new Map(itemsOf(element, "Comments").map((comment) => [comment.attributes.Operand?.toUpperCase(), comment])),
);

export class TagPart {
  readonly children = new Map<string | number, TagPart>();
  /** The aliases that stand for just this part. */
  readonly aliases: TagDeclaration[] = [];
  /** Whether the code reads or writes it as a whole. */
  isRead = false;
  isWritten = false;
  /** Whether it is written as a plain operand, and not only by the timer or counter that it belongs to. */
  isAssigned = false;
  /** Whether one of those plain writes stores the constant 0. */
  isZeroed = false;
  /** Whether code that Feint cannot run may write it, with all its parts. */
  isOverwritten = false;
  /** Whether its type is not in the export, and was taken from how the code uses it. */
  isGuessed = false;

  constructor(
    readonly tag: Tag,
    public type: LogixType,
    /** What follows the tag's name: `.Belt.Limits[1]`. */
    readonly path = "",
    readonly saved?: SavedValue,
    readonly parent?: TagPart,
    /** In bits, from the start of the tag. */
    readonly offset = 0,
    /** Its position in the array, or its number in the word, that it is a part of. */
    readonly position?: number,
    readonly member?: Member,
  ) {}

  get name(): string {
    return this.tag.names[0] + this.path;
  }

  /** The word that it is a bit of, if it is one. */
  get word(): TagPart | undefined {
    return this.parent?.type.form === "atomic" ? this.parent : undefined;
  }

  /** Whether it is a word that only exists to hold named bits. */
  get isPacking(): boolean {
    return this.member?.name.startsWith(PACKING_PREFIX) ?? false;
  }

  /** This part, and those that hold it, up to the tag. */
  lineage(): TagPart[] {
    return [this, ...(this.parent?.lineage() ?? [])];
  }

  /** A part of a value whose type is unknown, by what names it: `.Data` or `[3]`. */
  unknownPart(step: string): TagPart {
    const make = () => new TagPart(this.tag, UNKNOWN, this.path + step, undefined, this, Number.NaN);
    return getOrCompute(this.children, step.toUpperCase(), make);
  }

  guessType(type: DataType): void {
    this.type = atomic(type);
    this.isGuessed = true;
  }

  memberPart(member: Member): TagPart {
    const { name, type, offset, packed } = member;
    if (packed) return this.memberPart(packed.word).bit(packed.bit);
    return getOrCompute(this.children, name, () => {
      const saved = this.saved?.member(member);
      return new TagPart(this.tag, type, `${this.path}.${name}`, saved, this, this.offset + offset, undefined, member);
    });
  }

  /** The member of a structure that is known to have it. */
  at(key: string): TagPart {
    if (this.type.form !== "structure") throw new TypeError(`${this.name} is no structure`);
    return this.memberPart(this.type.members.get(key) as Member);
  }

  /** An element of an array. Its position counts through all dimensions, the last one fastest. */
  element(position: number): TagPart {
    const { type } = this;
    if (type.form !== "array") throw new TypeError(`${this.name} is no array`);
    return getOrCompute(this.children, position, () => {
      const strides = type.dimensions.map((_, at) => type.dimensions.slice(at + 1).reduce((a, b) => a * b, 1));
      const label = `[${strides.map((stride, at) => Math.floor(position / stride) % type.dimensions[at])}]`;
      const [saved, offset] = [this.saved?.element(type, position, label), this.offset + position * type.element.size];
      return new TagPart(this.tag, type.element, this.path + label, saved, this, offset, position);
    });
  }

  bit(number: number): TagPart {
    return getOrCompute(this.children, number, () => {
      const [named, offset] = [this.member?.bits.get(number), this.offset + number];
      const path = named ? `${this.parent?.path}.${named.name}` : `${this.path}.${number}`;
      const saved = named && this.parent?.saved?.member(named);
      return new TagPart(this.tag, atomic(BOOL), path, saved, this, offset, number, named);
    });
  }

  get scalar(): DataType {
    return this.type.form === "atomic" ? this.type.scalar : DINT;
  }

  /** The value that the export saves for a single number or BOOL, if it saves one. */
  savedNumber(): number | undefined {
    const { scalar, word, position = 0 } = this;
    let number = this.saved?.number(scalar);
    if (word && !this.member) {
      const whole = word.savedNumber();
      return whole === undefined ? undefined : bitOfWord(whole, position);
    }
    for (const bit of this.member?.bits.keys() ?? []) {
      const value = this.bit(bit).savedNumber();
      if (value !== undefined) number = ((number ?? 0) & ~(1 << bit)) | (value << bit);
    }
    if (number === undefined) return undefined;
    if (scalar.bits === 64 && scalar.kind !== "real") return Math.max(scalar.min, Math.min(scalar.max, number));
    return constantIn(castTo(constantValue(number, LREAL), scalar));
  }

  /** Each declaration that names this part, with the path from there. The nearest alias is first, and the tag last. */
  namings(): { declaration: TagDeclaration; path: string }[] {
    const aliased = this.lineage()
      .filter(({ path }) => this.path.startsWith(path))
      .flatMap(({ aliases, path }) =>
        aliases.map((declaration) => ({ declaration, path: this.path.slice(path.length) })),
      );
    return [...aliased, { declaration: this.tag, path: this.path }];
  }

  /** What the engineer wrote about it: a comment on just this part, or else the descriptions of its tag and member. */
  label(): string | undefined {
    const namings = this.namings();
    for (const { declaration, path } of namings) {
      const comment = commentsOn(declaration).get(path.toUpperCase());
      const own = path === "" ? descriptionOf(declaration.element) : proseOf(comment);
      if (own) return own;
    }
    const whole = namings.map(({ declaration }) => descriptionOf(declaration.element)).find(Boolean);
    return [whole, descriptionOf(this.member?.declaration)].filter(Boolean).join(": ") || undefined;
  }
}
