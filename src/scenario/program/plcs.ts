// Reads the one PLC of a scenario, or the several under `plcs`, into one program.
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Path } from "../../files/document.js";
import { inFolder } from "../../files/paths.js";
import { programSources } from "../../formats/program-files.js";
import { readProgram } from "../../formats/read-program.js";
import { type PlcProgram, slotsByName } from "../../plc/program.js";
import { type Context, lazyLocation } from "../load/context.js";
import type { PlcSource } from "../load/schema.js";
import { joinedCode } from "./joined-code.js";
import type { Plc } from "./wired-program.js";

/** One PLC as the scenario describes it, with the program that its files hold. */
export interface ReadPlc extends Plc {
  readonly keys: Partial<PlcSource>;
  /** Where those keys are in the scenario. */
  readonly path: Path;
  readonly code: PlcProgram;
  /** Its slots in the joined program, by its own names for them in capitals. */
  readonly slots: ReadonlyMap<string, number>;
  /** The same under `inputs`, where a variable that unknown code writes means the result of that code. */
  readonly inputSlots: ReadonlyMap<string, number>;
}

type Described = Pick<ReadPlc, "name" | "keys" | "path">;

function describedPlcs(context: Context): Described[] {
  const { source, tree } = context;
  if (typeof source.program !== "object") return [{ keys: { file: source.program }, path: ["program"] }];
  const { plcs, tick, cycle, ...keys } = source.program;
  if (plcs === undefined) return [{ keys, path: ["program"] }];
  const [stray] = Object.keys(keys);
  if (stray !== undefined) {
    const cause = `beside "plcs", "program" takes only "tick" and "cycle"; move ${quote(stray)} to the PLC that it is about`;
    throw new InputError(cause, tree.location(["program", stray]));
  }
  const seen = new Set<string>();
  const described = context.named(plcs, "plcs").map(([name, own]): Described => {
    const path = ["program", "plcs", name];
    const refusal = (cause: string): InputError => new InputError(cause, tree.location(path));
    if (!/^[\p{L}\p{N}_-]+$/u.test(name))
      throw refusal(`a PLC's name has only letters, digits, "_" and "-", unlike ${quote(name)}`);
    if (seen.size === seen.add(name.toUpperCase()).size)
      throw refusal(`two PLCs are named ${quote(name)}, since letter case means nothing here`);
    return { name, keys: typeof own === "object" ? own : { file: own }, path };
  });
  if (described.length === 0) throw new InputError(`"plcs" lists no PLC`, tree.location(["program", "plcs"]));
  return described;
}

function readPlc({ keys, path }: Described, context: Context): Pick<ReadPlc, "sources" | "code"> {
  const locationOf = (key: keyof PlcSource): SourceLocation =>
    lazyLocation(() => context.tree.location([...path, key]));
  const { limits } = context;
  const paths = [keys.file ?? []].flat().map((file) => inFolder(context.folder, file));
  if (paths.length === 0) throw new InputError(`${quote(String(path.at(-1)))} needs a "file"`, locationOf("file"));
  const sources = programSources(paths, limits, locationOf("file"));
  const [name, alarm] = (["name", "alarm"] as const).map((key) => {
    const text = keys[key];
    return text === undefined ? undefined : { text, location: { ...locationOf(key) } };
  });
  const code = readProgram(sources, { name, alarm, dialect: keys.dialect, order: keys.order, limits });
  return { sources, code };
}

/** The PLCs, and the program in which each runs once in a scan. */
export function readPlcs(context: Context): { plcs: ReadPlc[]; code: PlcProgram } {
  let firstSlot = 0;
  const plcs = describedPlcs(context).map((described): ReadPlc => {
    const read = readPlc(described, context);
    const [slots, inputSlots] = ([undefined, "inputs"] as const).map(
      (among) => new Map([...slotsByName(read.code, among)].map(([name, slot]) => [name, firstSlot + slot])),
    );
    firstSlot += read.code.slots.length;
    return { ...described, ...read, slots, inputSlots };
  });
  return { plcs, code: plcs[0].name === undefined ? plcs[0].code : joinedCode(plcs) };
}

/** The slot of the variable that one of a PLC's own keys names. */
export function slotNamed(plc: ReadPlc, name: string, location: () => SourceLocation, among = plc.slots): number {
  const slot = among.get(name.trim().toUpperCase());
  if (slot !== undefined) return slot;
  const names = plc.code.slots.flatMap((one) => (one.role === "hidden" ? [] : one.name));
  const owner = plc.name === undefined ? "the program" : `the PLC ${quote(plc.name)}`;
  throw new InputError(`${owner} has no variable ${quote(name)}${suggestion(name, names)}`, location());
}
