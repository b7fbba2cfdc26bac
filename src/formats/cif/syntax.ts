// A CIF file as it is written: names are not yet resolved, and definitions not yet instantiated.

import type { SourceLocation } from "../../base/errors.js";
import type { Warning } from "../../base/warning.js";
import type { Kind } from "../../model/model.js";

interface Located {
  readonly location: SourceLocation;
}

/** A name where it is declared. */
export interface Identifier extends Located {
  readonly name: string;
}

export interface Reference extends Located {
  readonly form: "reference";
  /** Where the path starts: `.` at the enclosing definition, or at the top if there is none; `^` always at the top. */
  readonly anchor: "" | "." | "^";
  readonly path: readonly string[];
}

/** One arm of an `if`. Its guards must all hold, and an `else` has none. */
export interface Branch<T> {
  readonly guards: readonly Phrase[];
  readonly body: T;
}

export interface Switch extends Located {
  readonly form: "switch";
  readonly subject: Phrase;
  /** An `else` has no key. */
  readonly cases: readonly { readonly key?: Phrase; readonly body: Phrase }[];
}

export interface Operation extends Located {
  readonly form: "operation";
  /** A symbol, a keyword or a function's name. `and` and `or` take any number of operands. */
  readonly operator: string;
  readonly operands: readonly Phrase[];
}

/** An expression, before its names and types are known. */
export type Phrase =
  | Reference
  | Operation
  | Switch
  | (Located & { readonly form: "literal"; readonly value: number | boolean })
  | (Located & { readonly form: "self" | "received" })
  | (Located & { readonly form: "if"; readonly branches: readonly Branch<Phrase>[] });

export type TypePhrase =
  | Reference
  | (Located & { readonly form: "bool" })
  | (Located & { readonly form: "int"; readonly range?: readonly [Phrase, Phrase] });

export type AssignmentSyntax =
  | { readonly form: "assign"; readonly target: Reference; readonly value: Phrase }
  | { readonly form: "if"; readonly branches: readonly Branch<readonly AssignmentSyntax[]>[] };

/** The type of the values that a channel carries, or `void` if it carries none. */
export type ChannelType = TypePhrase | "void";

/** An event on an edge. With a `role`, the edge sends or receives on it, and a sender may have a `value`. */
export interface EdgeEvent {
  readonly event: Reference;
  readonly role?: "send" | "receive";
  readonly value?: Phrase;
}

export interface EdgeSyntax extends Located {
  readonly events: readonly EdgeEvent[];
  readonly guards: readonly Phrase[];
  readonly assignments: readonly AssignmentSyntax[];
  readonly target?: Identifier;
}

export interface InvariantSyntax extends Located {
  readonly form: "invariant";
  readonly kind?: Kind;
  readonly label?: string;
  readonly condition: Phrase;
  /** The condition as written, on one line. */
  readonly text: string;
  readonly exclusion?: { readonly verb: "needs" | "disables"; readonly events: readonly Reference[] };
}

export interface PredicateSyntax extends Located {
  readonly form: "initial" | "marked";
  readonly conditions: readonly Phrase[];
}

interface EquationSyntax extends Identifier {
  readonly form: "equation";
  readonly value: Phrase;
}

/** What both a component and a location may hold. */
export type Statement = InvariantSyntax | PredicateSyntax | EquationSyntax;

export interface LocationSyntax extends Located {
  readonly name?: string;
  readonly statements: readonly Statement[];
  readonly edges: readonly EdgeSyntax[];
}

export type Parameter = Identifier &
  (
    | { readonly form: "alg"; readonly type: TypePhrase }
    | { readonly form: "event"; readonly controllable?: boolean }
    | { readonly form: "location" }
    | { readonly form: "component"; readonly definition: Reference }
  );

export interface Body {
  /** A group has none, and no locations. */
  readonly kind?: Kind;
  readonly declarations: readonly Declaration[];
  readonly locations: readonly LocationSyntax[];
}

export interface DefinitionSyntax extends Identifier {
  readonly form: "definition";
  readonly parameters: readonly Parameter[];
  readonly body: Body;
}

export interface InstanceSyntax extends Identifier {
  readonly form: "instance";
  readonly definition: Reference;
  readonly values: readonly Phrase[];
}

export interface VariableSyntax extends Identifier {
  readonly form: "disc" | "input";
  readonly type: TypePhrase;
  readonly initial?: readonly Phrase[] | "any";
}

export interface ValueSyntax extends Identifier {
  readonly form: "const" | "alg";
  readonly type: TypePhrase;
  /** An `alg` may leave it to equations. */
  readonly value?: Phrase;
}

export interface EventSyntax extends Identifier {
  readonly form: "event";
  readonly controllable: boolean;
  /** What the event carries, if it is a channel. */
  readonly carries?: ChannelType;
}

export interface EventListSyntax extends Located {
  readonly form: "alphabet" | "monitor";
  readonly events: readonly Reference[];
}

export type Declaration =
  | Statement
  | DefinitionSyntax
  | InstanceSyntax
  | VariableSyntax
  | ValueSyntax
  | EventSyntax
  | EventListSyntax
  | (Identifier & { readonly form: "component"; readonly body: Body })
  | (Identifier & { readonly form: "type"; readonly type: TypePhrase })
  | (Identifier & { readonly form: "enum"; readonly literals: readonly Identifier[] });

export interface Import extends Located {
  readonly path: string;
}

export interface FileSyntax {
  readonly imports: readonly Import[];
  /** The file's declarations. If it has a namespace, they lie within that namespace's groups. */
  readonly declarations: readonly Declaration[];
  readonly warnings: readonly Warning[];
}

export const spelling = ({ anchor, path }: Reference): string => anchor + path.join(".");
