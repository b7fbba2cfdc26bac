import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../../base/errors.js";
import { fileLimits } from "../../../files/limits.js";
import { stem } from "../../../formats/model-file.js";
import type { PlcChoices } from "../../../formats/program-source.js";
import { readModel } from "../../../formats/read-model.js";
import { DIALECT_NAMES, NETWORK_ORDERS } from "../../../plc/dialect.js";
import { destinationOf } from "../from-flags.js";
import { FeintCommand, type OutFlags, repeatable } from "../options.js";

interface Flags extends OutFlags, PlcChoices {
  readonly supervisor?: string[];
  readonly maxFileSize?: number;
}

async function init(files: string[], flags: Flags): Promise<void> {
  const [{ programTemplate, template }, { holdsProgram }] = await Promise.all([
    import("../../../scenario/write/template.js"),
    import("../../../formats/program-files.js"),
  ]);
  const [folder, limits] = [dirname(flags.out ?? "."), fileLimits(flags)];
  const programs = files.filter((file) => holdsProgram(file, limits));
  const models = files.filter((file) => !programs.includes(file));
  const { name, dialect, order } = flags;
  if (programs.length === 0) {
    const [flag] = Object.entries({ name, dialect, order }).find(([, value]) => value !== undefined) ?? [];
    if (flag) throw new InputError(`--${flag} is for a PLC program, and needs its file`);
    if (flags.supervisor && models.length === 0) throw new InputError("--supervisor needs the plant's file too");
    return destinationOf(flags)(template(models, flags.supervisor ?? [], folder, limits));
  }
  if (flags.supervisor) throw new InputError("--supervisor cannot apply to a PLC program, which takes its place");
  if (models.length > 1 || models.some((file) => !/\.cif$/i.test(file)))
    throw new InputError("beside a PLC program, give one .cif file for the plant, or none to get its skeleton");
  const program = { files: programs, name, dialect, order };
  if (models.length === 1) {
    const { model } = readModel(models[0], { ...limits, hasWideInputs: true });
    return destinationOf(flags)(programTemplate(program, models[0], folder, limits, model).scenario);
  }
  // Two files cannot share standard output, so they are named after the program.
  const out = flags.out ?? `${stem(resolve(programs[programs.length - 1]))}.yaml`;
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

export const initCommand = new FeintCommand("init")
  .description("write a commented scenario to start from, around your PLC program or model files if you give any")
  .argument("[files...]", "PLC programs or projects, a .cif or Supremica model, or the plant's automata as its modules")
  .option("--supervisor <model>", "the supervisor's file; repeat it for modules", repeatable)
  .option("--name <program>", "the PLC program to use, where the files hold several")
  .choiceOption("--dialect <name>", "the compiler whose meaning the code has", DIALECT_NAMES)
  .choiceOption("--order <kind>", "how rungs and blocks are ordered", NETWORK_ORDERS)
  .option("--out <file>", "write here, not to standard output; a program alone gets a .yaml and a .cif of its name")
  .forceOption()
  .maxFileSizeOption()
  .examples(
    "feint init --out my-plant.yaml",
    "feint init tank.st",
    "feint init intake.L5X outfall/ --out works.yaml",
    "feint init lock.cif --out lock.yaml",
    "feint init cell.gen --supervisor cell_sup.gen --out cell.yaml",
  )
  .action(init);
