import { availableParallelism } from "node:os";
import { printable } from "../../../base/text.js";
import { interruptible } from "../exit.js";
import { FeintCommand } from "../options.js";
import { tell } from "../terminal.js";

export const workerCommand = new FeintCommand("worker")
  .description("make runs for `feint montecarlo --redis` until stopped")
  .requiredOption("--redis <url>", "the Redis server that holds the queue")
  .workersOption()
  .examples("feint worker --redis redis://localhost:6379")
  .action(async ({ redis, workers = availableParallelism() }: { redis: string; workers?: number }) => {
    const { serve } = await import("../../../simulation/montecarlo/redis/worker.js");
    await interruptible((signal) => serve(redis, workers, signal, (text) => tell(printable(text))));
  });
