// The `feint` executable. From 22.8 on, Node can keep the code that it compiles, on the user's own machine and for that
// very release. It does so only for modules that are loaded afterwards, so the commands are a module apart.
import modules = require("node:module");

(modules as { enableCompileCache?(): unknown }).enableCompileCache?.();
const commands = "./cli.js";
void import(commands);
