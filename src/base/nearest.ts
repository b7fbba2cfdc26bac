// How far two names are apart. Hints in messages and the search for typos both rest on it.
import { quote } from "./text.js";

const COMPARED_LENGTH = 48;
const MOST_EDITS = 4;
const MOST_CANDIDATES = 100_000;

/** A name, or a list of its characters or words. */
type Sequence = string | readonly string[];

/** What is left of two sequences once what they share at both ends is taken off, and where that starts. */
export function difference(a: Sequence, b: Sequence): [Sequence, Sequence, number] {
  let [head, tail] = [0, 0];
  while (head < a.length && a[head] === b[head]) head++;
  while (head + tail < Math.min(a.length, b.length) && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [a.slice(head, a.length - tail), b.slice(head, b.length - tail), head];
}

/**
 * The edits that turn one sequence into another. Swapping two neighbours is one, since that is the commonest typo. Only
 * the start of a long difference is compared, so the cost is linear in their lengths.
 */
export function editDistance(first: Sequence, second: Sequence): number {
  const [x, y] = difference(first, second);
  const [a, b] = [x.slice(0, COMPARED_LENGTH), y.slice(0, COMPARED_LENGTH)];
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    older = previous;
    previous = row;
  }
  return previous[b.length];
}

/** Whether one name is the other's start, and at least half of it: `super` for `supervisor`. */
function isCutShort(a: string, b: string): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  return short.length >= Math.max(3, long.length / 2) && long.startsWith(short);
}

/** The end of a message about a name that is not among `candidates`: the nearest one that is, if it is near. */
export function suggestion(name: string, candidates: readonly string[], mostEdits = Number.POSITIVE_INFINITY): string {
  const folded = name.toLowerCase();
  const namesake = candidates.find((candidate) => candidate.toLowerCase() === folded);
  if (namesake !== undefined) return `; it differs only in case from ${quote(namesake)}, and names are case-sensitive`;
  const parts = name.split(/\s*[,;]\s*|\s+/);
  if (parts.length > 1 && parts.every((part) => candidates.includes(part))) {
    return `; write several names as a list: [${parts.join(", ")}]`;
  }
  // A name that lacks its component's, or has the wrong one, is far by edits and still plain to see.
  const last = (text: string): string => text.slice(text.lastIndexOf(".") + 1);
  const compared = candidates.slice(0, MOST_CANDIDATES);
  let nearest: string | undefined;
  let least = Math.floor(Math.min(mostEdits, MOST_EDITS, Math.max(1, name.length / 3))) + 1;
  for (const candidate of compared) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const edits = editDistance(folded, candidate.toLowerCase());
    // One edit turns any letter into any other.
    if (edits < least && edits < Math.max(name.length, candidate.length)) [nearest, least] = [candidate, edits];
  }
  if (!Number.isFinite(mostEdits)) {
    nearest ??= compared.find((candidate) => last(candidate) === last(name));
    nearest ??= compared.find((candidate) => isCutShort(folded, candidate.toLowerCase()));
  }
  return nearest === undefined ? "" : `; did you mean ${quote(nearest)}?`;
}
