// Whole reactions as relations of an abstraction. Closures and powers are found by squaring, so a program that counts a
// million scans costs twenty compositions.
import { once } from "../../../base/cached.js";
import { and, not, or, without } from "../../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../../bdd/manager.js";
import type { Abstraction } from "./abstraction.js";

/** The transitive closure of a relation. */
export function closureOf({ manager, composed }: Abstraction, relation: Bdd): Bdd {
  for (let all = relation; ; ) {
    const longer = or(manager, all, composed(all, all));
    if (longer === all) return all;
    all = longer;
  }
}

/** A power of a relation. Most programs settle within a few scans, so the first powers are tried one by one. */
function powerOf(abstraction: Abstraction, relation: Bdd, count: number): Bdd {
  const { composed, identity } = abstraction;
  let [power, left] = count === 0 ? [identity, 0] : [relation, count - 1];
  for (let tries = 0; left > 0 && tries < 5; tries++, left--) {
    const longer = composed(power, relation);
    if (longer === power) return power;
    power = longer;
  }
  for (let square = relation; left > 0; left = Math.floor(left / 2)) {
    if (left % 2 === 1) power = composed(power, square);
    if (left > 1) square = composed(square, square);
  }
  return power;
}

/** The reactions whose scans all meet some condition, such as that they raise no alarm. */
export class ReactionRelations {
  /** One scan, with the forgery that it is made under. */
  readonly forgedScan = once((): Bdd => {
    const { manager, scan } = this.abstraction;
    const { possible, functions } = scan();
    return this.abstraction.relationOf({ possible: and(manager, possible, this.condition), functions });
  });
  readonly scan = once((): Bdd => this.abstraction.forSome.forged(this.forgedScan()));
  /** One scan or more. */
  readonly scans = once((): Bdd => closureOf(this.abstraction, this.scan()));
  /** The states that lie on a cycle of scans. */
  readonly steady = once((): Bdd => this.abstraction.meeting(this.scans(), this.abstraction.identity));
  /** As many scans as are due, under one forgery. They end in a state that is steady or overdue. */
  readonly held = once((): Bdd => this.whenDue((count) => powerOf(this.abstraction, this.forgedScan(), count)));
  /** From the start of a reaction to its end. */
  readonly reaction = once((): Bdd => (this.isHonest ? this.honestReaction() : this.anyReaction()));
  /** From the start of a reaction to a state at which it makes a scan. */
  readonly during = once((): Bdd => {
    const { manager, identity } = this.abstraction;
    return this.isHonest && this.abstraction.netlist.plc.loop.isTimed
      ? this.beforeDue()
      : or(manager, identity, this.scans());
  });
  private readonly beforeDue = once((): Bdd => {
    const { abstraction } = this;
    const atMostOne = or(abstraction.manager, abstraction.identity, this.scan());
    return this.whenDue((count) => powerOf(abstraction, atMostOne, count - 1));
  });
  readonly isHonest: boolean;

  constructor(
    private readonly abstraction: Abstraction,
    readonly condition: Bdd = ALL,
  ) {
    this.isHonest = abstraction.netlist.plc.forger.signals.length === 0;
  }

  /**
   * Maps a set to the pairs of a state and a forgery whose hold ends in the set, whatever the free bits do: no scan of
   * the hold can meet `alarm`, and every state is in the set from when the scans are due.
   */
  sureHolds(alarm: Bdd): (set: Bdd) => Bdd {
    const { abstraction } = this;
    const { manager, forSome, preimage, composed, valid } = abstraction;
    const scans = closureOf(abstraction, this.forgedScan());
    const raises = forSome.free(and(manager, alarm, abstraction.scan().possible));
    const quiet = without(manager, abstraction.validity("forged"), or(manager, raises, preimage(raises, scans)));
    const ends = or(manager, this.held(), composed(this.held(), scans));
    return (set) => and(manager, valid, without(manager, quiet, preimage(not(manager, set), ends)));
  }

  private anyReaction(): Bdd {
    const { manager, into, forSome, composed } = this.abstraction;
    const [toSteady, held] = [into(this.steady(), this.scans()), forSome.forged(this.held())];
    // Where every hold ends in a steady state, none is overdue.
    if (without(manager, held, toSteady) === EMPTY) return toSteady;
    return or(manager, toSteady, or(manager, held, composed(this.scans(), held)));
  }

  /** With `tick`, an honest reaction goes on past the scans that are due only if a state has recurred by then. */
  private honestReaction(): Bdd {
    const { manager, composed, meeting, netlist } = this.abstraction;
    const due = this.held();
    if (composed(due, this.scan()) === due) return due;
    const later = composed(due, this.scans());
    return or(manager, due, netlist.plc.loop.isTimed ? and(manager, meeting(due, this.beforeDue()), later) : later);
  }

  /** The relation for the count of scans that is due in each state. */
  private whenDue(relationOf: (count: number) => Bdd): Bdd {
    const { manager, netlist } = this.abstraction;
    const { scansDue, afterTick } = netlist.plc.loop;
    if (!afterTick) return relationOf(scansDue.otherwise);
    const isAfterTick = this.abstraction.setOf(netlist.literal(afterTick.term));
    const [long, short] = [relationOf(scansDue.afterTick), relationOf(scansDue.otherwise)];
    return or(manager, and(manager, long, isAfterTick), without(manager, short, isAfterTick));
  }
}
