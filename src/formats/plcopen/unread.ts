/** Bodies that hold something which is not read. Such a body is code that Feint cannot run, as a whole. */
import { InputError } from "../../base/errors.js";
import type { AstOpaqueCode, Span } from "../../plc/syntax/tree.js";
import { childrenOf, type XmlElement } from "../xml.js";

/** The words, in capitals, in the text and the attributes within some elements. Any may be the name of a variable. */
export function wordsIn(...elements: XmlElement[]): string[] {
  const words = new Set<string>();
  for (const { attributes, content, name } of elements) {
    if (name === "comment" || name === "documentation") continue;
    const named = ["name", "instanceName", "typeName"].map((attribute) => attributes[attribute] ?? "");
    for (const text of [...named, ...content.filter((node) => typeof node === "string")])
      for (const word of text.toUpperCase().match(/[A-Z_]\w*/g) ?? []) words.add(word);
    for (const node of content) if (typeof node !== "string") elements.push(node);
  }
  return [...words];
}

export class Unread extends InputError {
  constructor(
    private readonly what: string,
    private readonly wayRound: string,
    private readonly span: Span,
  ) {
    super(`${what} is not read; ${wayRound}`, span);
  }

  /** The opaque code that stands for the bodies of a unit or of a part. */
  codeFor(owner: XmlElement): AstOpaqueCode {
    const { what, wayRound, span } = this;
    return { form: "opaque", what, writes: "unit", mentions: wordsIn(...childrenOf(owner, "body")), wayRound, span };
  }
}
