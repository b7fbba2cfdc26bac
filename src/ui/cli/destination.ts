import { printable } from "../../base/text.js";
import { OutputFile } from "../../files/output-file.js";
import type { OutFlags } from "./options.js";
import { printRaw, tell } from "./terminal.js";

/** A function that writes a command's one result to the `--out` file, checked now, or standard output. */
export function destinationOf({ out, force }: OutFlags): (content: string | Uint8Array) => void {
  if (out === undefined) return printRaw;
  const file = new OutputFile(out, force);
  return (content) => {
    file.commit(content);
    tell(`Wrote ${printable(out)}`);
  };
}
