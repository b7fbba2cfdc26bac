import { printable } from "../../base/text.js";
import { OutputFile } from "../../files/output-file.js";
import type { OutFlags } from "./options.js";
import { printRaw, tell } from "./terminal.js";

/** Where a command's one text goes: the `--out` file, checked now, or standard output. */
export function destinationOf({ out, force = false }: OutFlags): (text: string) => void {
  if (out === undefined) return printRaw;
  const file = new OutputFile(out, force);
  return (text) => {
    file.commit(text);
    tell(`Wrote ${printable(out)}`);
  };
}
