// Gates for a term that cannot be bit-blasted, such as one on reals. The ranges of its variables' codes are bisected
// until interval arithmetic finds the term constant, and multiplexers join the halves. The cost grows with the size of
// the boundary between the term's values: a threshold on one variable takes about two evaluations for each bit.

import { range } from "../base/arrays.js";
import { getOrCompute, memoized, once } from "../base/cached.js";
import { type Aig, type Literal, literalOf } from "./aig.js";
import { type Encoding, intervalOfCodes } from "./encoding.js";
import { type Interval, IntervalEvaluator, isPoint, pointValue } from "./intervals.js";
import type { Term } from "./terms.js";

/** A variable with at most this many bits is bisected down to a point before any wider one is. */
const NARROW = 11;

/** A term's code in gates, with the lowest bit first. */
export interface Coded {
  readonly term: Term;
  readonly encoding: Encoding;
  readonly bits: readonly Literal[];
}

/** The bits of a value's code. A value with no code never arises, so any bits will do for it. */
export const codeBits = ({ width, encode }: Encoding, value: number): Literal[] =>
  bitsOfCode(encode(value) ?? 0n, width);

const bitsOfCode = (code: bigint, width: number): Literal[] =>
  range(width).map((at) => literalOf(Number((code >> BigInt(at)) & 1n)));

/** What `tabulated` needs of a netlist. */
export interface TableMaker {
  readonly aig: Aig;
  codedOf(variable: Term): Coded;
  /** Fresh inputs. A table uses them where a band of reals does not determine its result. */
  slack?(width: number): readonly Literal[];
}

export const muxBits = (aig: Aig, condition: Literal, then: readonly Literal[], otherwise: readonly Literal[]) =>
  then.map((bit, at) => aig.mux(condition, bit, otherwise[at]));

/** The code of a term's value, or nothing if that takes more operations than `allowance` has left. */
export function tabulated(
  { aig, codedOf, slack }: TableMaker,
  term: Term,
  result: Encoding,
  allowance: { left: number },
): readonly Literal[] | undefined {
  const evaluator = new IntervalEvaluator([term]);
  const axes = evaluator.variables.map(codedOf).map((coded) => ({ ...coded, low: 0n, open: coded.encoding.width }));
  const urgency = ({ encoding, open }: (typeof axes)[number]): number =>
    open > 0 && encoding.band ? 1000 : open > 0 && encoding.width <= NARROW ? 1000 - encoding.width : open;
  const codeOf = memoized((value: number) => codeBits(result, value));
  const choices = new Map<string, readonly Literal[]>();
  const [coin, anything] = [2, result.width].map((width) => once(() => slack?.(width)));

  /** A nondeterministic choice among the bands that an interval meets, unless they are more than three. */
  function nearBands({ min, max }: Interval): readonly Literal[] | undefined {
    const [low = 0n, high = result.last] = [min, max].map(result.encode);
    const flips = high - low <= 2n ? coin() : undefined;
    if (!flips) return undefined;
    return getOrCompute(choices, `${low} ${high}`, () => {
      const [first, middle, last] = [low, (low + high) / 2n, high].map((code) => bitsOfCode(code, result.width));
      return muxBits(aig, flips[0], last, muxBits(aig, flips[1], middle, first));
    });
  }

  function narrow(axis: (typeof axes)[number], low: bigint, open: number): void {
    axis.low = low;
    axis.open = open;
    evaluator.set(axis.term, intervalOfCodes(axis.encoding, low, low + (1n << BigInt(open)) - 1n));
  }

  function split(): readonly Literal[] | undefined {
    allowance.left -= 2 + evaluator.size;
    if (allowance.left < 0) return undefined;
    evaluator.evaluate();
    const interval = evaluator.get(term);
    if (isPoint(interval)) return codeOf(pointValue(interval));
    const near = result.band ? nearBands(interval) : undefined;
    if (near) return near;
    const axis = axes.reduce((best, other) => (urgency(other) > urgency(best) ? other : best));
    const { low, open } = axis;
    if (open === 0) return anything();
    const middle = low + (1n << BigInt(open - 1));
    narrow(axis, low, open - 1);
    const below = split();
    let above = below;
    if (below && middle <= axis.encoding.last) {
      narrow(axis, middle, open - 1);
      above = split();
    }
    narrow(axis, low, open);
    return below === above ? below : below && above && muxBits(aig, axis.bits[open - 1], above, below);
  }

  for (const axis of axes) narrow(axis, 0n, axis.open);
  return split();
}
