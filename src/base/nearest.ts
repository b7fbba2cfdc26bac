import { quote } from "./text.js";

const COMPARED_LENGTH = 48;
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

/** The end of a message about a name that is not among `candidates`: the nearest one that is, if within `mostEdits`. */
export function suggestion(name: string, candidates: readonly string[], mostEdits = Number.POSITIVE_INFINITY): string {
  const folded = name.toLowerCase();
  const twin = candidates.find((candidate) => candidate.toLowerCase() === folded);
  if (twin !== undefined) return `; it differs only in case from ${quote(twin)}, and names are case-sensitive`;
  const parts = name.split(/\s*[,;]\s*|\s+/);
  if (parts.length > 1 && parts.every((part) => candidates.includes(part))) {
    return `; write several names as a list: [${parts.join(", ")}]`;
  }
  let nearest: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of candidates.slice(0, MOST_CANDIDATES)) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const edits = distance(folded.slice(0, COMPARED_LENGTH), candidate.toLowerCase().slice(0, COMPARED_LENGTH));
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  if (nearest === undefined || least > mostEdits) return "";
  return least <= Math.max(1, name.length / 3)
    ? `; did you mean ${quote(nearest)}?`
    : `; the nearest is ${quote(nearest)}`;
}
