import type { AutomatonBuilder, EventFlags } from "../../automata/automaton.js";
import { quote } from "../../base/text.js";
import { type Token, type Tokens, unescaped } from "./tokens.js";

export const UNFLAGGED: EventFlags = { controllable: false, observable: true };

/** The `value` of a tag such as `<Initial/>` or `<Observable value="false"/>`. */
export function truthOf(tokens: Tokens, tag: Token): boolean {
  const value = tag.attributes?.get("value") ?? "true";
  if (!/^(true|false|0|1)$/i.test(value))
    throw tokens.error(tag, `<${tag.text}> is true or false, not ${quote(value)}`);
  return /^(true|1)$/i.test(value);
}

/** Only the last hexadecimal digit matters, so flags of any length are read exactly. */
function fromBits(hexadecimal: string): EventFlags {
  const bits = Number.parseInt(hexadecimal.slice(-1), 16);
  return { controllable: (bits & 1) !== 0, observable: (bits & 2) !== 0 };
}

/** The flags after one more attribute. A capital letter in an option sets a flag, and a small one clears it. */
function withAttribute(tokens: Tokens, flags: EventFlags): EventFlags {
  const token = tokens.take();
  if (token.kind === "bits") return fromBits(token.text);
  if (token.kind === "option") {
    const flag = (letter: string, otherwise: boolean): boolean =>
      !token.text.includes(letter) && (otherwise || token.text.includes(letter.toUpperCase()));
    return { controllable: flag("c", flags.controllable), observable: flag("o", flags.observable) };
  }
  if (token.kind !== "begin") return flags;
  tokens.passOver(token);
  if (token.text === "Controllable") return { ...flags, controllable: truthOf(tokens, token) };
  if (token.text === "Observable") return { ...flags, observable: truthOf(tokens, token) };
  const value = Number(token.attributes?.get("value"));
  return token.text === "Flags" && Number.isInteger(value) ? fromBits(value.toString(16)) : flags;
}

function plainEvent(tokens: Tokens, name: string): EventFlags {
  let flags = UNFLAGGED;
  for (let count = 0; ; count++) {
    const attribute = tokens.next;
    const { kind, text } = attribute;
    if (kind !== "option" && kind !== "bits" && (kind !== "begin" || text === "Event")) return flags;
    const before = flags;
    flags = withAttribute(tokens, flags);
    // libFAUDES reads the first option alone, so a second one means one thing there and another to its author.
    const changed = before.controllable !== flags.controllable || before.observable !== flags.observable;
    if (count > 0 && kind !== "begin" && changed) {
      throw tokens.error(attribute, `the event ${quote(name)} has two sets of flags; write them as one, like +Co+`);
    }
  }
}

/** Reads the rest of an `<Alphabet>` section, in the plain form or the XML form. */
export function readAlphabet(tokens: Tokens, section: Token, builder: AutomatonBuilder): void {
  while (tokens.within(section)) {
    const token = tokens.take();
    const tagged = token.kind === "begin";
    if (tagged && token.text !== "Event") {
      tokens.passOver(token);
      continue;
    }
    if (token.kind === "option") throw tokens.error(token, `the flags +${token.text}+ follow no event`);
    const name = tagged ? token.attributes?.get("name") : unescaped(token.text);
    if (!name) throw tokens.error(token, "this event has no name");
    let flags = tagged ? UNFLAGGED : plainEvent(tokens, name);
    while (tagged && tokens.within(token)) flags = withAttribute(tokens, flags);
    const event = builder.events.add(name);
    const earlier = builder.flags[event] ?? flags;
    if (earlier.controllable !== flags.controllable || earlier.observable !== flags.observable) {
      throw tokens.error(token, `the event ${quote(name)} is listed twice, with different flags`);
    }
    builder.flags[event] = flags;
    builder.declaresAlphabet = true;
  }
}
