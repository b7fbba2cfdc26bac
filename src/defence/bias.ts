// How large a lie an attack on a program takes: the least `bias` with which each forged number does damage alone. A larger
// bias allows every smaller lie too, so the least is found by bisection.
import { closeLoop } from "../analysis/engine-choice.js";
import { programMoves } from "../analysis/program/witness.js";
import { assumptionOf } from "../analysis/warnings/assumptions.js";
import { analysisWarnings, notesOf } from "../analysis/warnings/warnings.js";
import { InputError, LimitError, resultOrError } from "../base/errors.js";
import { type Doubts, doubtsOf } from "../base/warning.js";
import { type Analysis, type ClosedLoop, hasProgram } from "../engine/analysis.js";
import type { Verdict } from "../engine/verdicts.js";
import { compromising } from "../scenario/load/attacker.js";
import { compromisedSignals, type Signal } from "../scenario/program/wired-program.js";
import type { ProgramScenario } from "../scenario/scenario.js";

export interface LeastBias {
  readonly signal: string;
  /**
   * The least bias that does damage, in the signal's own unit: whole, or for a real to three digits. It is `null` if none
   * does. A verdict other than `robust` then takes an infinity or NaN.
   */
  readonly bias: number | null;
  /** The verdict with that bias or, if there is none, with any forgery. It is `null` past a limit, and `error` says which. */
  readonly verdict: Verdict | null;
  /** Whether no worse verdict is possible with that bias. */
  readonly exact: boolean;
  /** Whether each smaller bias is proved to do no damage. */
  readonly isLeast: boolean;
  readonly error?: string;
}

export interface ProgramEffort extends Doubts {
  /** One for each number that the attacker has compromised. */
  readonly biases: readonly LeastBias[];
  readonly notes: readonly string[];
  /** What it takes for granted that a smaller lie does no damage. */
  readonly assumption: string;
}

/** The smallest bias that is tried on a real. */
const FINEST = 1e-6;
/** A bias with neither an attack nor a proof uses up a whole limit, so the search ends after so many. */
const MOST_UNDECIDED = 2;

/** A bias between two others, or one of them if there is none. Far apart, it halves their ratio and not their difference. */
function between(low: number, high: number, isReal: boolean): number {
  const floor = Math.max(low, isReal ? FINEST : 1);
  const middle = high > 4 * floor ? Math.sqrt(floor) * Math.sqrt(high) : low / 2 + high / 2;
  return isReal ? Math.max(FINEST, Number(middle.toPrecision(3))) : Math.floor(middle);
}

/** The analysis of an attacker that has only this signal, within its `min` and `max`, and within `bias` of the truth. */
function attackWith(
  { budget, engine }: ClosedLoop,
  scenario: ProgramScenario,
  signal: Signal,
  bias?: number,
): Analysis | LimitError {
  const { bias: _, ...range } = signal.limits ?? {};
  const limits = { ...range, ...(bias !== undefined && { bias }) };
  const signals = scenario.program.signals.map((one) => (one === signal ? { ...one, limits } : one));
  const limited = { ...scenario, program: { ...scenario.program, signals } };
  const attacker = compromising(scenario.events, [signal.event]);
  return resultOrError(LimitError, () => closeLoop(limited, budget, engine).attack(attacker));
}

/** A bias that allows every lie that an attack's witness tells about a signal. It is not finite if one of them is not. */
function biasOfWitness(analysis: Analysis, { name, type }: Signal): number {
  if (!hasProgram(analysis)) return Infinity;
  const at = analysis.scenario.program.signals.findIndex((signal) => signal.name === name);
  const largest = programMoves(analysis, analysis.findWitness()?.arcs ?? [])
    .flatMap(({ details, state }) => (details ? state.signals[at] : []))
    .reduce((most, { sent, received }) => Math.max(most, Math.abs(received - sent)), 0);
  return type === "real" ? Number((1.005 * largest).toPrecision(3)) : largest;
}

/** The least bias of one signal, and the analysis with the largest bias that is proved to do no damage. */
function searchBias(loop: ClosedLoop, scenario: ProgramScenario, signal: Signal): [LeastBias, Analysis?] {
  const { type } = scenario.program.code.slots[signal.slot];
  const result = (bias: number | null, { verdict, isExact }: Analysis, isLeast: boolean): LeastBias => ({
    signal: signal.name,
    bias,
    verdict,
    exact: isExact,
    isLeast,
  });
  const unbounded = attackWith(loop, scenario, signal);
  if (unbounded instanceof LimitError)
    return [{ signal: signal.name, bias: null, verdict: null, exact: false, isLeast: false, error: unbounded.message }];
  if (unbounded.verdict === "robust") return [result(null, unbounded, true), unbounded];
  if (unbounded.verdict === "unsafe") return [result(0, unbounded, true)];

  const isReal = type.kind === "real";
  const widest = isReal ? (type.bits === 32 ? 1e39 : 1e308) : Math.min(type.max - type.min, Number.MAX_SAFE_INTEGER);
  let [low, high, attack, undecided] = [0, widest, unbounded, 0];
  let proof: { bias: number; analysis: Analysis } | undefined;
  // An attack takes longer to find than a proof, so the search stays below what the attack in hand needs.
  const enough = biasOfWitness(unbounded, signal);
  for (let tried = 1; undecided < MOST_UNDECIDED; tried++) {
    const ceiling = low < enough && enough < high ? enough : high;
    const middle = between(low, ceiling, isReal);
    // A real may do its damage only as an infinity or NaN, which no bias allows. The widest bias tells.
    const mayNeedNaN = isReal && tried === 1 && ceiling === high;
    const bias = mayNeedNaN || middle <= low ? ceiling : middle;
    if (bias >= high && !mayNeedNaN) break;
    loop.budget.report(`biases of ${signal.name} tried`, tried);
    const analysis = attackWith(loop, scenario, signal, bias);
    if (analysis instanceof LimitError) undecided++;
    else if (analysis.verdict === "robust") proof = { bias, analysis };
    else {
      [high, attack] = [bias, analysis];
      continue;
    }
    // If the widest bias cannot be judged, an attack may still be found with a smaller one.
    if (bias < widest || proof) low = bias;
  }
  const isLeast = undecided < MOST_UNDECIDED && low === (proof?.bias ?? 0);
  return [result(isReal && attack === unbounded ? null : high, attack, isLeast), proof?.analysis];
}

/** The effort of a program's attacker. The scenario's own `bias` plays no part. */
export function programEffortOf(loop: ClosedLoop): ProgramEffort {
  const { scenario } = loop;
  const { file } = scenario.origin;
  if (!scenario.program)
    throw new InputError(`only a signal of a "program" has a bias; \`effort\` gives the least budget`, { file });
  const { signals } = scenario.program;
  const numbers = compromisedSignals(scenario.program, scenario.attacker)
    .map((at) => signals[at])
    .filter(({ type }) => type !== "bool" && type !== "enum");
  if (numbers.length === 0) {
    const cause =
      "for a program, `effort` gives the least lie in each forged number, and this attacker has compromised none";
    throw new InputError(`${cause}; \`sweep\` tells which signals are enough`, { file });
  }
  const searches = numbers.map((signal) => searchBias(loop, scenario, signal));
  const proofs = searches.flatMap(([, proof]) => proof ?? []);
  return {
    biases: searches.map(([least]) => least),
    ...doubtsOf([...scenario.warnings, ...proofs.flatMap((proof) => analysisWarnings(proof, true))]),
    notes: proofs.length > 0 ? notesOf(proofs[0], true, compromising(scenario.events, [])) : scenario.notes,
    assumption: assumptionOf(scenario),
  };
}
