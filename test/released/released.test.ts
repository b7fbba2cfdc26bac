// Each folder here is named for a release. It holds scenarios and models that the release shipped or wrote, and in
// results.jsonl what its commands gave for them, with "…" for prose. program.mts is a user of its library. Later releases may add keys, and change none.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { feint } from "../support/files.js";
import { runAsUser } from "../support/programs.js";

const HERE = "test/released";
const RELEASES = readdirSync(HERE).filter((name) => /^\d/.test(name));

function jsonLines(text, reviver = undefined) {
  return text
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => JSON.parse(line, reviver));
}

describe.each(RELEASES)("as in %s", (release) => {
  const folder = join(HERE, release);
  const results = jsonLines(readFileSync(join(folder, "results.jsonl"), "utf8"), (_, value) =>
    value === "…" ? expect.any(String) : value,
  );
  test.each(results)("feint $call", ({ call, status, output }) => {
    const done = feint(`${call} --json`, folder);
    expect(done.status, done.stderr).toBe(status);
    const isOneValue = done.stdout !== "" && !call.startsWith("run ");
    expect(isOneValue ? [JSON.parse(done.stdout)] : jsonLines(done.stdout)).toMatchObject(output);
  });

  test("a program that uses the library compiles, and its assertions hold", () => {
    expect(runAsUser([readFileSync(join(folder, "program.mts"), "utf8")])).toEqual([""]);
  });
});
