// Whether one name looks like a typo for another. Names that differ in a number or an index do not.
import { difference, editDistance } from "../../base/nearest.js";

/** Common words that are one letter from another. Two names that are both listed here are not typos of each other. */
const WORDS = new Set(
  `ack add aim air and any arm ask at back bad bag band bank bar bat beat bed belt bent big bin bit block boil bolt
  boot box bus but buy came can cane cap car cart case cat cause clean clear click clock coil cold cool cup cut
  day dead deal dec die dig done door dot down drain drip drop dry due east eat end exit fail fall fan far fast
  fed feed few file fill find fine fire fix flow food foot form free from fuel full fun gap gas gate get give go
  gone good got grip hall halt hand hard hat head heal heat held help hide high hit hold home hop hot house ice
  idle in inc inner is jam job kill lag land lane lap last late lead leak led left leg let lid lift light line
  list live load lock log long look loop lose lost lot low lower made main make map mat met mid mix mode more most
  mouse move nack nak near need nest net new next no nod none not now odd off oil ok old on one open out own pack
  park part pass past pause pay pick pin pit pop pour power pull pump push put rail rain raise ramp rank rat rate
  read ready real rec red req res reset rest ride right ring rise road rock roll room row run safe sale same sand
  sat save seal seat see seed sell send sent set shift shot show shut side sink sip sit slip slot slow spill spin
  stack stall star start state stay step still stock stop store stuck sum sun tack tag take tank tap task test
  tick tie tile time timer tip tire to tock too top tow tower track trail train trap tray trial trip truck try
  turn two unload up upload use vent wait wake walk want war warm warn wash way wear weld west wet wide win wind
  wire work worn yet`.split(/\s+/),
);
/** Letters that tell things of one kind apart, as in `opena` and `openb`. */
const INDICES = ["abcd", "xyz", "lr", "nsew", "ud", "hl", "cu", "io", "pq"];

/** A name without what is easy to overlook: case, accents, character width, outer spaces and a final full stop. */
export function gist(name: string): string {
  const plain = /^[ -~]*$/.test(name) ? name : name.normalize("NFKD").replace(/\p{M}/gu, "");
  return plain.trim().replace(/\.$/, "").toLowerCase();
}

/** The gist without the separators between its words. One between two digits stays, so that `1_2` is not `12`. */
export function skeleton(name: string): string {
  return gist(name).replace(/(?<=[\p{L}\d])[-_. ]+(?=\p{L})|(?<=\p{L})[-_. ]+(?=\d)/gu, "");
}

/** The skeleton, and its variants with one character deleted. Two names one edit apart share one of these keys. */
export function keysOf(name: string): string[] {
  const whole = skeleton(name);
  return [...new Set([whole, ...Array.from(whole.split(""), (_, at) => whole.slice(0, at) + whole.slice(at + 1))])];
}

/** The digits of a name, less those that may stand for a letter. A typo leaves them as they are. */
export const numbersIn = (name: string): string => skeleton(name).replace(/[01]+(?=\p{L})|\D/gu, "");

const wordsOf = (name: string): string[] =>
  (name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\P{L}/gu) ?? []).map(gist);

/** Whether one word is a typo of another. Short names are often abbreviations, so for those one must be a known word. */
function isMistyped(a: string, b: string, areEvents: boolean, mayHaveOwner: boolean): boolean {
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  if (editDistance(a, b) !== 1 || (WORDS.has(a) && WORDS.has(b))) return false;
  const isWord = WORDS.has(a) || WORDS.has(b);
  const [x, y, at] = difference([...short], [...long]);
  const isSwap = x.length === 2;
  if (isSwap) return long.length > 3 || isWord;
  if (long.length < 3) return false;
  const isAtEnd = at === 0 || at === long.length - 1;
  const areIndices = x.length === 1 && INDICES.some((set) => set.includes(x[0]) && set.includes(y[0]));
  if (areIndices && isAtEnd && !(isWord && long.length > 3)) return false;
  // A first letter is seldom mistyped, and often stands for an owner: `Rgo` and `Bgo`.
  const isOwner = mayHaveOwner || long.length < 5 || WORDS.has(long.slice(1));
  if (x.length === 1 && at === 0 && isOwner && !isWord && /^[a-z]+$/.test(x[0] + y[0])) return false;
  // A command and its reading are often `close` and `closed`.
  if (areEvents && long === `${short}d` && short.endsWith("e")) return false;
  const isDoubled = x.length === 0 && long[at - 1] === y[0];
  return long.length > 3 || (isDoubled ? isWord : WORDS.has(long) || (x.length === 1 && isWord));
}

/** Whether a digit stands for the letter that it looks like, inside a word: `0pen`, `fu1l`. */
function isMisread(a: string, b: string): boolean {
  const [x, y, at] = difference([...a], [...b]);
  return a.length > 3 && /^(0 o|o 0|1 [li]|[li] 1)$/.test(`${x} ${y}`) && /\p{L}/u.test(a.charAt(at + 1));
}

/** Whether one of two different names looks like a typo for the other. */
export function isTypo(a: string, b: string, areEvents: boolean): boolean {
  if (skeleton(a) === skeleton(b)) return a.length + b.length > 4;
  if (isMisread(gist(a), gist(b))) return true;
  const [x, y] = difference(wordsOf(a), wordsOf(b));
  return x.length === 1 && y.length === 1 && isMistyped(x[0], y[0], areEvents, areEvents || /\p{Lu}/u.test(a));
}
