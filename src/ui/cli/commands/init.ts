import { dirname } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../../base/errors.js";
import { fileLimits } from "../../../files/limits.js";
import { template } from "../../../scenario/write/template.js";
import { destinationOf } from "../destination.js";
import { forceOption, maxFileSizeOption, type OutFlags, repeatable, withExamples } from "../options.js";

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .description("write a commented scenario to start from, around your model files if you give any")
    .argument("[models...]", "a .cif or Supremica model, or the plant's automata, of which several are its modules")
    .option("--supervisor <model>", "the supervisor's file; repeat it for modules", repeatable)
    .option("--out <file>", "write here instead of to standard output")
    .addOption(forceOption())
    .addOption(maxFileSizeOption())
    .action((models: string[], flags: OutFlags & { supervisor?: string[]; maxFileSize?: number }) => {
      if (flags.supervisor && models.length === 0) throw new InputError("--supervisor needs the plant's file too");
      destinationOf(flags)(template(models, flags.supervisor ?? [], dirname(flags.out ?? "."), fileLimits(flags)));
    });
  withExamples(
    command,
    "feint init --out my-plant.yaml",
    "feint init lock.cif --out lock.yaml",
    "feint init cell.gen --supervisor cell_sup.gen --out cell.yaml",
  );
}
