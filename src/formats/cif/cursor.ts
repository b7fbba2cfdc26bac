import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { Dialect, Token } from "./lexer.js";
import type { Identifier, Reference } from "./syntax.js";

const HABITS: ReadonlyMap<string, string> = new Map([
  ["==", "="],
  ["&&", "and"],
  ["&", "and"],
  ["||", "or"],
  ["|", "or"],
  ["!", "not"],
]);

export const unquoted = (text: string): string => text.slice(1, -1).replace(/\\(["\\])/g, "$1");

/** A parser's position among the tokens. It never moves past the last. */
export class Cursor {
  position = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly dialect: Dialect,
  ) {}

  get token(): Token {
    return this.tokens[this.position];
  }

  at(kind: string, ahead = 0): boolean {
    return this.tokens[this.position + ahead]?.kind === kind;
  }

  next(): Token {
    const { token } = this;
    if (token.kind !== "<end>") this.position++;
    return token;
  }

  accept(kind: string): boolean {
    const found = this.at(kind);
    if (found) this.position++;
    return found;
  }

  expect(kind: string, wanted = `"${kind}"`): Token {
    if (!this.at(kind)) throw this.unexpected(wanted);
    return this.next();
  }

  /** A missing semicolon is told where it belongs, which may be lines before the next token. */
  endStatement(): void {
    if (this.accept(";")) return;
    const { text, place } = this.tokens[this.position - 1];
    if (place.line === this.token.place.line) throw this.unexpected('";"');
    throw new InputError(`expected ";" after ${quote(text)}`, place);
  }

  unexpected(wanted: string, hint = ""): InputError {
    const { kind, text, place } = this.token;
    const found = kind === "<end>" ? `the end of the ${this.dialect.noun}` : quote(text);
    const habit = HABITS.get(kind);
    return new InputError(`expected ${wanted}, but found ${found}${habit ? `; CIF writes "${habit}"` : hint}`, place);
  }

  /** One or more items, with commas between. One more comma may come before `closer`. */
  list<T>(item: () => T, closer?: string): T[] {
    const items = [item()];
    while (this.accept(",") && !(closer && this.at(closer))) items.push(item());
    return items;
  }

  reference(wanted = "a name"): Reference {
    const { kind, text, place } = this.token;
    if (kind !== "<name>") {
      throw this.unexpected(wanted, this.dialect.keywords.has(kind) ? `; as a name, this keyword is $${kind}` : "");
    }
    this.position++;
    const anchor = text[0] === "." ? "." : text[0] === "^" ? "^" : "";
    const rest = text.slice(anchor.length);
    const path = rest.includes('"')
      ? (rest.match(/"(?:[^"\\]|\\.)*"|[^.$]+/g) ?? []).map((part) => (part[0] === '"' ? unquoted(part) : part))
      : rest.replaceAll("$", "").split(".");
    return { form: "reference", anchor, path, place };
  }

  identifier(wanted = "a name"): Identifier {
    if (this.at("<name>") && /[.^]/.test(this.token.text)) throw this.unexpected(`${wanted} without dots`);
    const { path, place } = this.reference(wanted);
    return { name: path[0], place };
  }

  /** The text from an earlier position to this one, on one line and without comments. */
  textSince(start: number): string {
    let text = this.tokens[start].text;
    for (let at = start + 1; at < this.position; at++)
      text += (this.tokens[at].spaced ? " " : "") + this.tokens[at].text;
    return text;
  }
}
