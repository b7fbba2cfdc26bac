// What is kept of many runs. It is all whole numbers, so the way that runs are split into batches cannot change it.
import { OUTCOMES } from "../policies/vocabulary.js";

/** The figures that are plain sums over the runs. */
const NO_SUMS = {
  runs: 0,
  steps: 0,
  /** How many of the detected runs ended as TOO_LATE. */
  lateAlarms: 0,
  erasures: 0,
  insertions: 0,
  enablings: 0,
  replacements: 0,
  /** The steps of all damaging runs together. */
  damageSteps: 0,
};

export interface Tally extends Readonly<typeof NO_SUMS> {
  /** How many runs had each outcome, in the order of OUTCOMES. */
  readonly outcomes: readonly number[];
  /** Pairs of a count of steps and how many runs did damage after that many, in ascending order. */
  readonly damageAfter: readonly (readonly [number, number])[];
  /** The index of the first damaging run. */
  readonly firstDamage: number | null;
}

export const ROW_LENGTH = 7;
/** An ending beside the outcomes' numbers: detected, by an alarm after which damage may follow all the same. */
export const TOO_LATE = OUTCOMES.length;
const DAMAGE = OUTCOMES.indexOf("damage");
const DETECTED = OUTCOMES.indexOf("detected");

/** Rounds a count of steps down to 14 significant bits, which bounds the size of `damageAfter` however many runs there are. */
function coarse(steps: number): number {
  const dropped = Math.max(0, 18 - Math.clz32(steps));
  return (steps >> dropped) << dropped;
}

export class Tallier {
  readonly rows: number[] = [];
  private readonly sums = { ...NO_SUMS };
  private readonly outcomes = OUTCOMES.map(() => 0);
  private readonly damageAfter = new Map<number, number>();
  private firstDamage: number | null = null;

  constructor(private readonly withRows = false) {}

  get runs(): number {
    return this.sums.runs;
  }

  get damaging(): number {
    return this.outcomes[DAMAGE];
  }

  add(
    index: number,
    ending: number,
    steps: number,
    erasures: number,
    insertions: number,
    enablings: number,
    replacements: number,
  ): void {
    const { sums } = this;
    const outcome = ending === TOO_LATE ? DETECTED : ending;
    if (ending === TOO_LATE) sums.lateAlarms++;
    sums.runs++;
    sums.steps += steps;
    sums.erasures += erasures;
    sums.insertions += insertions;
    sums.enablings += enablings;
    sums.replacements += replacements;
    this.outcomes[outcome]++;
    if (this.withRows)
      this.rows.push(outcome, steps, erasures, insertions, enablings, replacements, Number(ending === TOO_LATE));
    if (outcome !== DAMAGE) return;
    sums.damageSteps += steps;
    this.countDamage(coarse(steps), 1);
    this.firstDamage ??= index;
  }

  /** Adds the runs that come next. */
  merge(later: Tally): void {
    for (const key of Object.keys(NO_SUMS) as (keyof typeof NO_SUMS)[]) this.sums[key] += later[key];
    for (const [outcome, count] of later.outcomes.entries()) this.outcomes[outcome] += count;
    for (const [steps, count] of later.damageAfter) this.countDamage(steps, count);
    this.firstDamage ??= later.firstDamage;
  }

  tally(): Tally {
    const damageAfter = [...this.damageAfter].sort((a, b) => a[0] - b[0]);
    return { ...this.sums, outcomes: [...this.outcomes], damageAfter, firstDamage: this.firstDamage };
  }

  private countDamage(steps: number, count: number): void {
    this.damageAfter.set(steps, (this.damageAfter.get(steps) ?? 0) + count);
  }
}
