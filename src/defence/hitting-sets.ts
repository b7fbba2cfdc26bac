/**
 * Yields, smallest first, the minimal sets that meet every member of a family that is known only through an oracle:
 * `missedBy(set)` gives a member that the set does not meet, or nothing if it meets them all.
 *
 * It branches on a known member that is not yet met, so it never tries an item that no member has, and asks the
 * oracle only about a set that meets all known members. The number of such sets can be exponential.
 */
export function* minimalHittingSets(
  missedBy: (set: ReadonlySet<number>) => readonly number[] | undefined,
): Generator<number[]> {
  const family: (readonly number[])[] = [];
  const found: number[][] = [];
  const chosen = new Set<number>();
  /** Items whose branches are done. Leaving them out of later branches means that no set is met twice. */
  const barred = new Set<number>();
  let wasCut = true;

  function tightestUnmet(): readonly number[] | undefined {
    const unmet = family.filter((member) => !member.some((item) => chosen.has(item)));
    const open = unmet.map((member) => member.filter((item) => !barred.has(item)));
    return open.reduce<readonly number[] | undefined>(
      (best, member) => (best && best.length <= member.length ? best : member),
      undefined,
    );
  }

  function* search(size: number): Generator<number[]> {
    let member = tightestUnmet();
    if (member === undefined) {
      if (found.some((set) => set.every((item) => chosen.has(item)))) return;
      const missed = missedBy(chosen);
      if (missed === undefined) {
        found.push([...chosen].sort((a, b) => a - b));
        yield found[found.length - 1];
        return;
      }
      family.push(missed);
      member = missed.filter((item) => !barred.has(item));
    }
    if (chosen.size === size) {
      wasCut ||= member.length > 0;
      return;
    }
    for (const item of member) {
      chosen.add(item);
      yield* search(size);
      chosen.delete(item);
      barred.add(item);
    }
    for (const item of member) barred.delete(item);
  }

  for (let size = 0; wasCut; size++) {
    wasCut = false;
    yield* search(size);
  }
}
