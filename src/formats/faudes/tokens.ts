// libFAUDES' token language. It looks like XML but is not: it has % comments, bare words and +options+.
import { InputError, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { lineAt } from "../../files/decode.js";

export interface FaudesToken {
  /** A bare whole number is an `index`, or `bits` if hexadecimal. An empty tag gives a `begin` and an `end`. */
  readonly kind: "begin" | "end" | "name" | "index" | "bits" | "option" | "eof";
  /** A tag's name, or the token's text with its entities not yet replaced. */
  readonly text: string;
  readonly offset: number;
  readonly attributes?: ReadonlyMap<string, string>;
}

const ENTITIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }),
);

/** Replaces entities. An unknown one stays as typed, as in libFAUDES. */
export function unescaped(text: string): string {
  if (!text.includes("&")) return text;
  const replaced = text.replace(/&(#\d{1,7}|#x[\da-f]{1,6}|[a-z]{2,4});/gi, (entity, name: string) => {
    const code = Number(`0${name.slice(1)}`);
    return name[0] === "#" && code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(name) ?? entity);
  });
  return replaced.normalize("NFC");
}

const INNER_TAGS = "Consecutive Controllable Event Initial Marked Observable State Transition Weight".split(" ");

const BLANK = /[\s\p{Cc}]+|%[^\n]*/uy;
const BARE = /[^\s\p{Cc}<>]+/uy;
const TAG = /<(\/?)([A-Za-z_:][^\s<>/]*)/y;
const ATTRIBUTE = /\s*([^\s=<>/]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s<>"'/]+))/y;
const TAG_END = /\s*(\/?)>/y;
const IGNORED_MARKUP = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<?", "?>"],
  ["<!", ">"],
];

export class Tokens {
  /** The token that `take` returns next. */
  next: FaudesToken;
  private at = 0;
  private pendingEnd: FaudesToken | undefined;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.next = this.scan();
  }

  take(): FaudesToken {
    const token = this.next;
    this.next = this.scan();
    return token;
  }

  location({ offset }: Pick<FaudesToken, "offset">): SourceLocation {
    return { file: this.file, line: lineAt(this.text, Math.min(offset, this.text.length - 1)) };
  }

  error(token: Pick<FaudesToken, "offset">, cause: string): InputError {
    return new InputError(cause, this.location(token));
  }

  /** Whether the section that `begin` opened goes on. If it does not, its end tag is taken. */
  within(begin: FaudesToken): boolean {
    const { kind, text } = this.next;
    if (kind === "eof") throw this.error(begin, `<${begin.text}> is never closed`);
    if (kind !== "end") return true;
    if (text !== begin.text) throw this.error(this.next, `expected </${begin.text}>, not </${text}>`);
    this.take();
    return false;
  }

  /** Passes over the rest of the section that `begin` opened. */
  skip(begin: FaudesToken): void {
    for (const open = [begin]; open.length > 0; ) {
      if (!this.within(open[open.length - 1])) open.pop();
      else if (this.next.kind === "begin") open.push(this.take());
      else this.take();
    }
  }

  /** As `skip`, but refuses one of `tags` in the wrong letter case, since skipping it would lose transitions or flags. */
  passOver(begin: FaudesToken, tags: readonly string[] = INNER_TAGS): void {
    const namesake = tags.find((known) => known.toLowerCase() === begin.text.toLowerCase());
    if (namesake && namesake !== begin.text) throw this.error(begin, `<${begin.text}> is spelt <${namesake}>`);
    this.skip(begin);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private readUntil(opening: string, closing: string): string {
    const from = this.at + opening.length;
    const end = this.text.indexOf(closing, from);
    if (end < 0) throw this.error({ offset: this.at }, `${opening} is never closed by ${closing}`);
    this.at = end + closing.length;
    return this.text.slice(from, end);
  }

  private skipIgnored(): boolean {
    if (this.match(BLANK)) return true;
    const markup =
      this.text[this.at] === "<" && IGNORED_MARKUP.find(([opening]) => this.text.startsWith(opening, this.at));
    if (!markup) return false;
    const offset = this.at;
    const [opening, closing] = markup;
    const isEntity =
      this.text.startsWith("<!ENTITY", offset) ||
      (this.readUntil(opening, closing).includes("<!ENTITY") && opening === "<!");
    if (!isEntity) return true;
    throw this.error({ offset }, "the file declares an XML entity, which Feint never expands; write its text out");
  }

  private scan(): FaudesToken {
    if (this.pendingEnd) {
      const end = this.pendingEnd;
      this.pendingEnd = undefined;
      return end;
    }
    while (this.skipIgnored());
    const offset = this.at;
    const first = this.text[offset];
    if (first === undefined) return { kind: "eof", text: "", offset };
    if (first === "<") return this.tag(offset);
    if (first === '"' || first === "'" || first === "+") {
      return { kind: first === "+" ? "option" : "name", text: this.readUntil(first, first), offset };
    }
    const text = this.match(BARE)?.[0];
    if (text === undefined) throw this.error({ offset }, `${quote(first)} stands outside a tag; in a name, write &gt;`);
    return { kind: /^\d+$/.test(text) ? "index" : /^0x[\da-f]+$/i.test(text) ? "bits" : "name", text, offset };
  }

  private tag(offset: number): FaudesToken {
    const tag = this.match(TAG);
    const attributes = new Map<string, string>();
    for (let found = tag && this.match(ATTRIBUTE); found; found = this.match(ATTRIBUTE)) {
      attributes.set(found[1], unescaped(found[2] ?? found[3] ?? found[4]));
    }
    const ending = tag && this.match(TAG_END);
    if (!tag || !ending) throw this.error({ offset }, "this tag is malformed; in a name, write < as &lt;");
    if (ending[1]) this.pendingEnd = { kind: "end", text: tag[2], offset };
    return { kind: tag[1] ? "end" : "begin", text: tag[2], offset, attributes };
  }
}
