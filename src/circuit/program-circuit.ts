// A plant and its PLCs under attack, as a sequential circuit for other model checkers. During a reaction, each time
// step runs one scan. The input `mark` saves the state, and the reaction may end when that state recurs (as in the
// liveness-to-safety translation). It may also end once it is overdue. The next time step is then a step of the plant.
// The output is true where a hazard holds at the end of a reaction, or a scan fails. The alarm plays no part, since the
// program runs on after it.
import { isStackOverflow, LimitError } from "../base/errors.js";
import { compromisedSignals } from "../scenario/program/wired-program.js";
import type { ProgramScenario } from "../scenario/scenario.js";
import { type Circuit, HIGH, inverse, type Literal, LOW } from "./aig.js";
import { AttackedPlc } from "./attacked-plc.js";
import { Netlist } from "./netlist.js";
import { PlcLoop } from "./plc-loop.js";
import { eventInputs } from "./steps.js";
import { subterms } from "./terms.js";
import { constantWord, muxWords, register, store, WORD_OPERATIONS } from "./words.js";

function circuitOf(scenario: ProgramScenario): Circuit {
  const loop = new PlcLoop(scenario);
  const signals = loop.influential(compromisedSignals(scenario.program, scenario.attacker));
  const plc = new AttackedPlc(loop, { signals });
  const netlist = new Netlist(plc, true);
  const { aig } = netlist;
  const holds = (term: typeof loop.fault): Literal => netlist.literal(plc.specialized(term));
  const forged = subterms([...loop.next, loop.fault].map(plc.specialized))
    .filter((term) => term.operator === "variable" && !loop.latchOfTerm.has(term))
    .map(netlist.source);
  const isHonest = signals.length === 0;

  const [isWaiting, isMarked, hasRepeated] = ["waiting", "marked", "repeated"].map((name) => aig.latch(name));
  const { afterTick, otherwise } = loop.scansDue;
  const count = register(aig, "scans", { min: 0, max: afterTick }, 0);
  const isAfterTick = loop.afterTick ? holds(loop.afterTick.term) : LOW;
  const due = muxWords(aig, isAfterTick, constantWord(afterTick), constantWord(otherwise));
  const isDue = (scans: typeof count): Literal => WORD_OPERATIONS[">="](aig, scans, due).bits[0];
  // With `tick`, an honest reaction goes on past the scans that are due only if a state has recurred.
  const mayScan = isHonest && loop.isTimed ? aig.or(inverse(isDue(count)), hasRepeated) : HIGH;
  const scans = aig.all([inverse(isWaiting), mayScan, ...forged.map((source) => netlist.isValid(source))]);

  const changing = loop.latches.filter((latch) => plc.next(latch) !== latch.term);
  const before = changing.flatMap(({ term }) => netlist.source(term).bits);
  const after = changing.flatMap(netlist.afterScan);
  const marks = aig.and(scans, inverse(isMarked), aig.input("mark"));
  const hasMark = aig.or(isMarked, marks);
  const saved = before.map((_, at) => aig.latch(`marked[${at}]`));
  for (const [at, copy] of saved.entries()) aig.assign(copy, marks, before[at]);
  const differs = aig.any(saved.map((copy, at) => aig.xor(aig.mux(marks, before[at], copy), after[at])));
  const repeats = aig.and(scans, hasMark, inverse(differs));
  const forgery = forged.flatMap(({ bits }) => bits);
  const lastForgery = forgery.map((_, at) => aig.latch(`last forgery[${at}]`));
  const isHeld = inverse(aig.any(forgery.map((bit, at) => aig.xor(bit, lastForgery[at]))));
  for (const [at, latch] of lastForgery.entries()) aig.assign(latch, scans, forgery[at]);
  const counted = WORD_OPERATIONS["+"](aig, muxWords(aig, isHeld, count, constantWord(0)), constantWord(1));
  store(aig, count, scans, WORD_OPERATIONS.min(aig, counted, due));
  for (const [at, bit] of before.entries()) aig.assign(bit, scans, after[at]);
  aig.assign(isMarked, marks, HIGH);
  aig.assign(hasRepeated, repeats, HIGH);
  const mayEnd = aig.or(repeats, isDue(counted));
  aig.assign(isWaiting, aig.and(scans, mayEnd, aig.input("end")), HIGH);

  const steps = netlist.steps();
  const asked = eventInputs(aig, scenario.events.names.slice(0, steps.length));
  for (const [at, { possible, writes }] of steps.entries()) {
    const happens = aig.and(isWaiting, asked[at], possible);
    for (const [{ term }, code] of writes)
      for (const [position, bit] of netlist.source(term).bits.entries()) aig.assign(bit, happens, code()[position]);
    for (const latch of [isWaiting, isMarked, hasRepeated]) aig.assign(latch, happens, LOW);
    store(aig, count, happens, constantWord(0));
  }
  const isDamaged = aig.and(isWaiting, holds(loop.damageOf(scenario.unsafe)));
  return { aig, damage: aig.or(isDamaged, aig.and(scans, holds(loop.fault))) };
}

export function programCircuit(scenario: ProgramScenario): Circuit {
  try {
    return circuitOf(scenario);
  } catch (error) {
    // The gates of a number are made by recursion over the operations that compute it.
    if (!isStackOverflow(error)) throw error;
    const cause = "one scan computes a number in too long a chain of operations to be written as a circuit";
    throw new LimitError(`${cause}; \`verify --why\` says what a pass rests on`, scenario.program.code.location);
  }
}
