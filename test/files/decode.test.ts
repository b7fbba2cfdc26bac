import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readScenario } from "../../src/scenario/load/load.js";
import { scenarioAsJson } from "../../src/scenario/write/write.js";
import { folderWith } from "../support/files.js";
import { readModel } from "../support/models.js";
import { FSM, GEN, GEN_XML, SCENARIO, WMOD } from "../support/samples.js";

const SAVED = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
  "Windows-1252": (text) => Buffer.from(text.replace("UTF-8", "windows-1252").replaceAll("€", "\x80"), "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "blank lines": (text) => `\n${text.replaceAll("\n", "\n\n")}`,
  "trailing spaces": (text) => text.replaceAll("\n", " \t \n"),
  "no last newline": (text) => text.trimEnd(),
  "decomposed accents": (text) => text.normalize("NFD"),
};

const loaded = (files, name) => scenarioAsJson(readScenario(join(folderWith(files), name)));

describe.each(Object.entries(SAVED))("saved with %s", (_, save) => {
  test.each([
    ["k.fsm", FSM],
    ["k.gen", GEN],
    ["x.gen", GEN_XML],
    ["k.wmod", WMOD],
  ])("%s", (name, text) => {
    expect(readModel(name.toUpperCase(), save(text))).toEqual(readModel(name, text));
  });

  test("a scenario", () => {
    expect(loaded({ "k.YAML": save(SCENARIO) }, "k.YAML")).toBe(loaded({ "k.yaml": SCENARIO }, "k.yaml"));
  });
});

test("a path may have backslashes, spaces and accents in either form", () => {
  const files = {
    ["my models/öfen.fsm".normalize("NFD")]: FSM,
    "s.yaml": "plant: .\\my models\\öfen.fsm\nunsafe: bad one",
  };
  expect(JSON.parse(loaded(files, "s.yaml")).plant.name).toBe("öfen");
});

test("a declared encoding is obeyed", () => {
  const cyrillic = Buffer.from(WMOD.replace("UTF-8", "windows-1251").replaceAll("kühl", "\xe0"), "latin1");
  expect(readModel("k.wmod", cyrillic).initial).toEqual(["а"]);
});
