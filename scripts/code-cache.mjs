// Runs one analysis, then stores the code that V8 compiled for it. See src/cli/launcher.cts.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

const filename = "dist/cli.script.js";
const script = new Script(readFileSync(filename, "utf8"), { filename });
process.argv = [process.execPath, "feint", "analyze", "level-crossing"];
process.on("exit", () => writeFileSync("dist/cli.cache", script.createCachedData()));
script.runInThisContext()(createRequire(import.meta.url), pathToFileURL(filename).href);
