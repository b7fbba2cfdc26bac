import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../../base/errors.js";
import { fileLimits } from "../../../files/limits.js";
import { stem } from "../../../formats/model-file.js";
import { readModel } from "../../../formats/read-model.js";
import { destinationOf } from "../from-flags.js";
import { forceOption, maxFileSizeOption, type OutFlags, repeatable, withExamples } from "../options.js";

interface Flags extends OutFlags {
  readonly supervisor?: string[];
  readonly name?: string;
  readonly maxFileSize?: number;
}

const isProgramPath = (file: string): boolean => /\.(st|iecst|scl|exp)$/i.test(file);

async function init(files: string[], flags: Flags): Promise<void> {
  const { programTemplate, template } = await import("../../../scenario/write/template.js");
  const [programs, models] = [files.filter(isProgramPath), files.filter((file) => !isProgramPath(file))];
  const [folder, limits] = [dirname(flags.out ?? "."), fileLimits(flags)];
  if (programs.length === 0) {
    if (flags.name !== undefined) throw new InputError("--name picks a PLC program, and needs its .st file");
    if (flags.supervisor && models.length === 0) throw new InputError("--supervisor needs the plant's file too");
    return destinationOf(flags)(template(models, flags.supervisor ?? [], folder, limits));
  }
  if (flags.supervisor) throw new InputError("--supervisor cannot apply to a PLC program, which takes its place");
  if (models.length > 1 || models.some((file) => !/\.cif$/i.test(file)))
    throw new InputError("beside a PLC program, give one .cif file for the plant, or none to get its skeleton");
  const program = { files: programs, name: flags.name };
  if (models.length === 1) {
    readModel(models[0], limits);
    return destinationOf(flags)(programTemplate(program, models[0], folder, limits).scenario);
  }
  // Two files cannot share standard output, so they are named after the program.
  const out = flags.out ?? `${stem(programs[programs.length - 1])}.yaml`;
  if (!/\.ya?ml$/i.test(out))
    throw new InputError("--out must end in .yaml here, since the plant's .cif file is named after it");
  const modelFile = join(folder, `${stem(out)}.cif`);
  if (existsSync(modelFile) && !flags.force)
    throw new InputError(
      "the file exists; give it after the program to use it as the plant, or --force to replace it",
      { file: modelFile },
    );
  const { scenario, plant } = programTemplate(program, modelFile, folder, limits);
  const [writeScenario, writePlant] = [out, modelFile].map((path) => destinationOf({ ...flags, out: path }));
  writeScenario(scenario);
  writePlant(plant);
}

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .description("write a commented scenario to start from, around your PLC program or model files if you give any")
    .argument("[files...]", "a PLC program (.st), a .cif or Supremica model, or the plant's automata as its modules")
    .option("--supervisor <model>", "the supervisor's file; repeat it for modules", repeatable)
    .option("--name <program>", "the PLC program to use, where the files hold several")
    .option("--out <file>", "write here, not to standard output; a program alone gets a .yaml and a .cif of its name")
    .addOption(forceOption())
    .addOption(maxFileSizeOption())
    .action(init);
  withExamples(
    command,
    "feint init --out my-plant.yaml",
    "feint init tank.st",
    "feint init lock.cif --out lock.yaml",
    "feint init cell.gen --supervisor cell_sup.gen --out cell.yaml",
  );
}
