/** What every reader of a PLC's files is given. */
import type { SourceLocation } from "../base/errors.js";
import type { FileLimits } from "../files/limits.js";
import type { DialectName, NetworkOrder } from "../plc/dialect.js";
import type { AstProject } from "../plc/syntax/tree.js";

export interface ProgramSource {
  readonly file: string;
  readonly text: string;
}

/** Some text from outside the program's files, and where it is written. */
interface Setting {
  readonly text: string;
  readonly location?: SourceLocation;
}

/** What a scenario or a command says of a program. What it leaves out has a default, and may become an assumption. */
export interface ProgramChoices {
  /** The program or the function block to run, instead of those that a configuration runs. */
  readonly name?: Setting;
  /** A condition on the program's variables, to be evaluated after each scan. */
  readonly alarm?: Setting;
  readonly dialect?: DialectName;
  readonly order?: NetworkOrder;
  readonly limits?: FileLimits;
}

/** Adds what one file declares to `project`. */
export type ProjectReader = (
  source: ProgramSource,
  project: AstProject,
  choices: ProgramChoices & { readonly limits: FileLimits; readonly isOnlyFile: boolean },
) => void;

/** What a command says of a PLC, beside its files. */
export interface PlcChoices extends Pick<ProgramChoices, "dialect" | "order"> {
  /** The program to run, where the files hold several. */
  readonly name?: string;
}
