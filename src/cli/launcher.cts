// The `feint` executable. Compiling the commands takes longer than a small analysis, so they run from V8's code
// cache, which the build makes and another version of Node ignores. Only a script can be cached, and Ink loads only
// as a module, so `play` runs from the module build of the same code.
import fs = require("node:fs");
import path = require("node:path");
import url = require("node:url");
import vm = require("node:vm");

const built = (name: string): string => path.join(__dirname, name);

if (process.argv[2] === "play") void import(url.pathToFileURL(built("cli.js")).href);
else {
  const filename = built("cli.script.js");
  const script = new vm.Script(fs.readFileSync(filename, "utf8"), {
    filename,
    cachedData: fs.readFileSync(built("cli.cache")),
  });
  script.runInThisContext()(require, url.pathToFileURL(filename).href);
}
