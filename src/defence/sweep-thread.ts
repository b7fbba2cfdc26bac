// A thread of a long sweep. It is built as an entry point of its own, and closes the loop again, once.
import { parentPort, workerData } from "node:worker_threads";
import { closeLoop } from "../analysis/engine-choice.js";
import { Budget } from "../base/budget.js";
import { unpackScenario } from "../scenario/write/pack.js";
import type { ThreadJob } from "./thread-job.js";
import { trialOf } from "./trial.js";

const { scenario, engine, limits, attackers, claimed } = workerData as ThreadJob;
const loop = closeLoop(unpackScenario(scenario), new Budget(limits), engine);
for (let at = Atomics.add(claimed, 0, 1); at < attackers.length; at = Atomics.add(claimed, 0, 1))
  parentPort?.postMessage([at, trialOf(loop, attackers[at])]);
