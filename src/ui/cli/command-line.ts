// From the words of the command line to a subcommand, and from what that throws to a message and an exit status.
import { CommanderError } from "commander";
import { packageVersion } from "../../base/installation.js";
import { printable } from "../../base/text.js";
import { EXIT, failureOf } from "./exit.js";
import { FeintCommand } from "./options.js";
import { clearProgress, isInteractive, printRaw, tell } from "./terminal.js";

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
    return;
  }
  const failure = failureOf(error);
  tell(`feint: ${failure?.message ?? `this is a bug in Feint, not in your input\n${(error as Error).stack ?? error}`}`);
  process.exitCode = failure?.status ?? EXIT.bug;
}

/** Runs the subcommand that the process was started for. */
export function runCommandLine(subcommands: readonly FeintCommand[]): void {
  const program = new FeintCommand("feint")
    .description("Computes and plays the stealthy attacks on a supervised discrete event system.")
    .version(packageVersion())
    .exitOverride()
    .configureOutput({
      writeOut: printRaw,
      writeErr: (text) => tell(text.trimEnd().split("\n").map(printable).join("\n")),
      outputError: (text, write) => write(text.replace(/^error:/, "feint:")),
    })
    .examples("feint play", "feint analyze paper-example", "feint analyze --help");
  for (const command of subcommands) program.addCommand(command.copyInheritedSettings(program));

  const opensMenu = process.argv.length === 2 && isInteractive();
  program.parseAsync(opensMenu ? [...process.argv, "play"] : process.argv).then(clearProgress, fail);
}
