import type { AutomatonBuilder, EventFlags } from "../../automata/automaton.js";
import { quote } from "../../base/text.js";
import type { AmbiguousFlag } from "../component.js";
import { type FaudesToken, type Tokens, unescaped } from "./tokens.js";

export const UNFLAGGED: EventFlags = { controllable: false, observable: true };
const FLAGS = ["controllable", "observable"] as const;

/** The `value` of a tag such as `<Initial/>` or `<Observable value="false"/>`. */
export function truthOf(tokens: Tokens, tag: FaudesToken): boolean {
  const value = tag.attributes?.get("value") ?? "true";
  if (!/^(true|false|0|1)$/i.test(value))
    throw tokens.error(tag, `<${tag.text}> is true or false, not ${quote(value)}`);
  return /^(true|1)$/i.test(value);
}

/** The flags that a hexadecimal number stands for. Only its last digit matters, so any length is read exactly. */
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

/** The tags that are flags. libFAUDES reads an event's flags up to the first other tag, and passes over the rest. */
const FLAG_TAGS = ["Flags", "Controllable", "Observable", "Forcible"];

function flagsOf(tokens: Tokens, name: string, hasMore: () => boolean, ambiguous: AmbiguousFlag[]): EventFlags {
  let [flags, meant] = [UNFLAGGED, UNFLAGGED];
  let stranger: FaudesToken | undefined;
  for (let count = 0; hasMore(); count++) {
    const attribute = tokens.next;
    if (attribute.kind === "begin" && !FLAG_TAGS.includes(attribute.text)) stranger ??= attribute;
    meant = withAttribute(tokens, meant);
    if (stranger) continue;
    // libFAUDES reads the first option alone, so a second one means one thing there and another to its author.
    if (count > 0 && attribute.kind !== "begin" && FLAGS.some((flag) => flags[flag] !== meant[flag]))
      throw tokens.error(attribute, `the event ${quote(name)} has two sets of flags; write them as one, like +Co+`);
    flags = meant;
  }
  for (const flag of FLAGS) {
    if (!stranger || flags[flag] === meant[flag]) continue;
    const rule = `as in libFAUDES, flags after <${stranger.text}> do not count`;
    const cause = `${rule}, so ${quote(name)} is ${flags[flag] ? "" : "un"}${flag}, unless "events" says otherwise`;
    const warning = { code: "ambiguous-flag", cause, location: tokens.location(stranger) };
    ambiguous.push({ event: name, flag, warning });
  }
  return flags;
}

const isAttribute = ({ kind, text }: FaudesToken): boolean =>
  kind === "option" || kind === "bits" || (kind === "begin" && text !== "Event");

/** Reads the rest of an `<Alphabet>` section, in the plain form or the XML form. */
export function readAlphabet(tokens: Tokens, section: FaudesToken, builder: AutomatonBuilder): AmbiguousFlag[] {
  const ambiguous: AmbiguousFlag[] = [];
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
    const flags = flagsOf(tokens, name, () => (tagged ? tokens.within(token) : isAttribute(tokens.next)), ambiguous);
    const event = builder.events.add(name);
    const earlier = builder.flags[event] ?? flags;
    if (earlier.controllable !== flags.controllable || earlier.observable !== flags.observable) {
      throw tokens.error(token, `the event ${quote(name)} is listed twice, with different flags`);
    }
    builder.flags[event] = flags;
    builder.declaresAlphabet = true;
  }
  return ambiguous;
}
