// The order of the bits in an abstraction's decision diagrams. Narrow variables keep the order in which a depth-first walk
// through the gates met them, which keeps the parts of one unit together. Wide numbers that are added, compared or counted
// up together have their bits interleaved by weight, since a relation between them is otherwise as large as their range.
import { groupedBy, range } from "../../../base/arrays.js";
import { cached } from "../../../base/cached.js";
import type { Literal } from "../../../circuit/aig.js";
import { NARROW_BITS } from "../../../circuit/netlist.js";
import type { PlcLoop } from "../../../circuit/plc-loop.js";
import type { Source } from "../../../circuit/sources.js";
import { folding, isConstant, numericOperands, subterms, type Term } from "../../../circuit/terms.js";
import { expressionsIn, updatesIn } from "../../../model/system.js";

/** The most wide counters that are interleaved just because time moves them all. */
const MOST_COUNTERS = 3;

/** The sets of variables that meet in some arithmetic, comparison or assignment. */
const relatedVariables = cached((loop: PlcLoop): (readonly Term[])[] => {
  const { latches, next, alarm, fault, termOf, scenario } = loop;
  const variablesOf = folding<Term[]>(
    (term, of) => (term.operator === "variable" ? [term] : [...new Set(numericOperands(term).flatMap(of))]),
    numericOperands,
  );
  const rules = range(scenario.program.plantEvents).flatMap((event) => scenario.plant.rules(event));
  const conditions = [scenario.unsafe, ...rules.flatMap(expressionsIn)].map(termOf);
  const meetings = subterms([...next, alarm, fault, ...conditions]).filter(
    (term) => term.operator !== "select" && numericOperands(term).filter((one) => !isConstant(one)).length > 1,
  );
  const assigned = (index: number, value: Term): Term[] =>
    value.type.kind === "bool" ? [] : [latches[index].term, ...variablesOf(value)];
  return [
    ...meetings.map(variablesOf),
    ...next.map((value, index) => assigned(index, value)),
    ...rules.flatMap(updatesIn).map(({ variable, value }) => assigned(variable, termOf(value))),
  ].filter(({ length }) => length > 1);
});

/** The bits of some sources, from the top of the order down. `isKept` tells which are part of the state. */
export function orderedBits(loop: PlcLoop, sources: readonly Source[], isKept: (source: Source) => boolean): Literal[] {
  const wide = sources.filter(({ bits }) => bits.length > NARROW_BITS);
  const leaders = new Map(wide.map(({ term }) => [term, term]));
  const leaderOf = (term: Term): Term => (leaders.get(term) === term ? term : leaderOf(leaders.get(term) as Term));
  function unite(terms: readonly Term[]): void {
    const [first, ...others] = terms.filter((term) => leaders.has(term));
    for (const other of others) leaders.set(leaderOf(other), leaderOf(first));
  }
  if (wide.length > 1) relatedVariables(loop).forEach(unite);
  const counters = wide.filter(
    (source) => isKept(source) && (source.latch?.variable || loop.timers.some(({ clock }) => clock === source.latch)),
  );
  if (counters.length <= MOST_COUNTERS) unite(counters.map(({ term }) => term));

  const groups = groupedBy(wide, ({ term }) => [leaderOf(term)]);
  const isShared = ({ term }: Source): boolean => leaders.has(term) && groups.get(leaderOf(term))?.length !== 1;
  const interleaved = (group: readonly Source[]): Literal[] =>
    group
      .flatMap(({ bits }) => bits.map((bit, weight) => ({ bit, weight })))
      .sort((a, b) => b.weight - a.weight)
      .map(({ bit }) => bit);
  return [
    ...sources.flatMap((source) => (isShared(source) ? [] : source.bits.toReversed())),
    ...[...groups.values()].flatMap((group) => (group.length > 1 ? interleaved(group) : [])),
  ];
}
