// Whether one name looks like a slip of the pen for another. Names that differ in a number or an index do not.

/** Words of the trade that are one letter from another. Both of a pair must be here for it to pass as meant. */
const WORDS = new Set(
  `ask back bad beat belt bent bit block boil bolt boot box came can car cart case cold cool coil cut dead deal dec done
  door down drain drip drop dry east end exit fail fall far fast feed fill find fine fire flow food foot form free from
  full gate get give go gone good grip hall halt hard head heat held help high hit hold home hot idle inc kill land lane
  last late lead leak left lid lift light line list live load lock long look loop lose lost low made main make mid mode
  more most move near need nest next none not now off old one open out pack park part pass past pick pour pull pump push
  put rail raise rain ramp rate read ready real red reset rest right ring rise road rock roll room run safe sale same save
  seal seat see seed sell send sent set shift shot show shut side sink sit slip slot slow spill spin stack stall star
  start state stay step still stock stop store stuck tack take tank task test tick tock top track train trap tray trial
  trail trip truck try two turn vent wait wake walk want warm warn wash wear weld west wet wind work worn clock clean clear
  bat cat rat hat came cane tie die dry pin pit tip bin big win fan gas mix fix hop pop row tow unload upload inner timer
  time tile file fuel heal lower power tower mouse house pause cause ride hide wide bank rank sand band hand wire tire`.split(
    /\s+/,
  ),
);
/** Letters that tell things of one kind apart, as in `opena` and `openb`. */
const INDICES = ["abcd", "xyz", "lr", "nsew", "ud", "hl", "cu", "io", "pq"];

/** A name less what the eye passes over: case, accents, width, and spaces or a full stop at its ends. */
export function gist(name: string): string {
  const plain = /^[ -~]*$/.test(name) ? name : name.normalize("NFKD").replace(/\p{M}/gu, "");
  return plain.trim().replace(/\.$/, "").toLowerCase();
}

/** The gist, less the marks between its words. Those between two digits stay, since they part two numbers. */
export function skeleton(name: string): string {
  return gist(name).replace(/(?<=[\p{L}\d])[-_. ]+(?=\p{L})|(?<=\p{L})[-_. ]+(?=\d)/gu, "");
}

/** The skeleton, and each text that lacks one of its characters. Two names one slip apart have one of these in common. */
export function keysOf(name: string): string[] {
  const whole = skeleton(name);
  return [...new Set([whole, ...Array.from(whole.split(""), (_, at) => whole.slice(0, at) + whole.slice(at + 1))])];
}

const wordsOf = (name: string): string[] =>
  (name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\P{L}/gu) ?? []).map(gist);

/** What is left of two sequences once what they share at both ends is taken off, and where that starts. */
function difference<T>(a: readonly T[], b: readonly T[]): [T[], T[], number] {
  let [head, tail] = [0, 0];
  while (head < a.length && a[head] === b[head]) head++;
  while (head + tail < Math.min(a.length, b.length) && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [a.slice(head, a.length - tail), b.slice(head, b.length - tail), head];
}

function isMistyped(a: string, b: string, areEvents: boolean): boolean {
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  if (long.length < 3 || (WORDS.has(a) && WORDS.has(b))) return false;
  const [x, y, at] = difference([...short], [...long]);
  if (x.length === 2 && y.length === 2) return x[0] === y[1] && x[1] === y[0];
  if (x.length > 1 || y.length !== 1) return false;
  const isAtEnd = at === 0 || at === long.length - 1;
  if (x.length === 1)
    return long.length > 3 && !(isAtEnd && INDICES.some((set) => set.includes(x[0]) && set.includes(y[0])));
  // A command and its reading are often `close` and `closed`.
  if (areEvents && long === `${short}d` && short.endsWith("e")) return false;
  return long.length > 3 || WORDS.has(long);
}

/** Whether a digit stands for the letter that it looks like, inside a word: `0pen`, `fu1l`. */
function isMisread(a: string, b: string): boolean {
  const [x, y, at] = difference([...a], [...b]);
  return a.length > 3 && /^(0 o|o 0|1 [li]|[li] 1)$/.test(`${x} ${y}`) && /\p{L}/u.test(a.charAt(at + 1));
}

/** For names that differ. */
export function isSlip(a: string, b: string, areEvents: boolean): boolean {
  if (skeleton(a) === skeleton(b)) return a.length + b.length > 4;
  if (isMisread(gist(a), gist(b))) return true;
  const [x, y] = difference(wordsOf(a), wordsOf(b));
  return x.length === 1 && y.length === 1 && isMistyped(x[0], y[0], areEvents);
}
