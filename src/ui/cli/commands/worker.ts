import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { printable } from "../../../base/text.js";
import { interruptible } from "../exit.js";
import { withExamples, workersOption } from "../options.js";
import { tell } from "../terminal.js";

export function addWorker(program: Command): void {
  const command = program
    .command("worker")
    .description("make runs for `feint montecarlo --redis` until stopped")
    .requiredOption("--redis <url>", "the Redis server that holds the queue")
    .addOption(workersOption())
    .action(async ({ redis, workers = availableParallelism() }: { redis: string; workers?: number }) => {
      const { serve } = await import("../../../simulation/montecarlo/redis/worker.js");
      await interruptible((signal) => serve(redis, workers, signal, (text) => tell(printable(text))));
    });
  withExamples(command, "feint worker --redis redis://localhost:6379");
}
