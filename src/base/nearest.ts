import { quote } from "./text.js";

const COMPARED_LENGTH = 48;
const MOST_EDITS = 4;
const MOST_CANDIDATES = 100_000;

/** Edit distance in which swapping two neighbours is one edit, since that is the commonest slip. */
function distance(a: string, b: string): number {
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

/** Two names from where they first differ, so that long ones with a common start are told apart. */
function differing(a: string, b: string): [string, string] {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return [a.slice(at, at + COMPARED_LENGTH), b.slice(at, at + COMPARED_LENGTH)];
}

/** Whether one name is the other's start, and at least half of it: `super` for `supervisor`. */
function isCutShort(a: string, b: string): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  return short.length >= Math.max(3, long.length / 2) && long.startsWith(short);
}

/** The end of a message about a name that is not among `candidates`: the nearest one that is, if it is near. */
export function suggestion(name: string, candidates: readonly string[], mostEdits = Number.POSITIVE_INFINITY): string {
  const folded = name.toLowerCase();
  const twin = candidates.find((candidate) => candidate.toLowerCase() === folded);
  if (twin !== undefined) return `; it differs only in case from ${quote(twin)}, and names are case-sensitive`;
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
    const edits = distance(...differing(folded, candidate.toLowerCase()));
    // One edit turns any letter into any other.
    if (edits < least && edits < Math.max(name.length, candidate.length)) [nearest, least] = [candidate, edits];
  }
  if (!Number.isFinite(mostEdits)) {
    nearest ??= compared.find((candidate) => last(candidate) === last(name));
    nearest ??= compared.find((candidate) => isCutShort(folded, candidate.toLowerCase()));
  }
  return nearest === undefined ? "" : `; did you mean ${quote(nearest)}?`;
}
