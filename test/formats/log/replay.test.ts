import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { replayFiles } from "../../../src/formats/log/replay-files.js";
import { feint, folderWith } from "../../support/files.js";

// Each log holds what the program beside it did when it was compiled by matiec.
const MATIEC = "test/formats/log/matiec";

test.each(readdirSync(MATIEC).filter((name) => name.endsWith(".st")))("%s does what matiec makes it do", (name) => {
  const log = join(MATIEC, name.replace(".st", ".csv"));
  const { outcome, warnings } = replayFiles([join(MATIEC, name)], log);
  expect([outcome.cycles, outcome.mismatches, warnings]).toEqual([160, [], []]);
  expect(outcome.compared).toContain(readFileSync(log, "utf8").split("\n")[0].split(",").at(-1));
});

const PROGRAM = `TYPE Mode : (Idle, Busy); END_TYPE PROGRAM P
  VAR_INPUT Go : BOOL; Flow : REAL; END_VAR VAR Late AT %QX0.0 : BOOL; Rate AT %QW0 : INT; t : TON; m : Mode; k : INT := 1; END_VAR
  t(IN := Go, PT := T#1s); Late := t.Q; Rate := REAL_TO_INT(Flow * 100.0) / k; IF Late THEN m := Busy; END_IF;
END_PROGRAM`;
const LOG = "time,Go,Flow,Late,Rate\n0,1,1.5,0,150\n0.5,1,12.5,1,1250\n1.0,1,12.5,1,1250\n";

function replayed(log, choices = {}) {
  const folder = folderWith({ "p.st": PROGRAM, "log.csv": log });
  return replayFiles([join(folder, "p.st")], join(folder, "log.csv"), choices);
}

test.each([
  ["as it is", LOG, 3],
  ["semicolons and decimal commas", LOG.replaceAll(",", ";").replaceAll(".", ","), 3],
  ["tabs, CRLF and a mark", `\ufeff${LOG.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`, 3],
  ["UTF-16", Buffer.from(`\ufeff${LOG}`, "utf16le"), 3],
  ["quoted decimal commas", LOG.replace(/[^,\n]+/g, (cell) => `"${cell.replace(".", ",")}"`), 3],
  ["other letter case, spaces and an address", LOG.replace("time,Go,Flow,Late", "Time (s), GO ,flow,%qx0.0"), 3],
  ["words", LOG.replaceAll(",1,1.", ",TRUE,1.").replace(",0,", ",false,").replace(",1,1250", ",True,1250.0"), 3],
  ["a title and empty rows", `Trend of "P, line 1\nTime,08:00\n\n${LOG.replace("\n0.5", "\n,,,,\n\n0.5")}\n\n`, 8],
  ["a typeset minus", "time,Go,Flow,Late,Rate\n0,1,\u22121.5,0,-150\n0.5,1,0,1,0", 3],
  ["a delimiter at each end of line", LOG.replaceAll("\n", ",\n"), 3],
  [
    "stamps across midnight",
    "Timestamp,Go,Late\n2026-01-31 23:59:59.5,1,0\n2026-02-01T00:00:00,1,1\n2026-02-01 00:00:00.5,1,1",
    3,
  ],
  ["only the changes", "time,Go,Flow,Late,Rate\n0,1,1.5,0,150\n0.5,,,1,\n1,,,1,150\n", 3],
  ["a note of two lines", 'time,note,Go,Late\n0,"a\nb",1,0\n0.5,,1,1\n', 4],
])("a log with %s gives the same result", (_, log, line) => {
  expect(replayed(log, { ignore: ["Note"] }).outcome.mismatches).toEqual([
    { line, name: "Late", logged: 1, computed: 0 },
  ]);
});

test("lines are counted through a long log, quoted or not", () => {
  const rows = Array.from({ length: 12_000 }, (_, n) => `${n},${n > 9000 ? '"0"' : "0"},${n % 11_000 === 7 ? 1 : 0}`);
  expect(replayed(`time,Go,Late\n${rows.join("\n")}`).outcome.mismatches.map(({ line }) => line)).toEqual([9, 11_009]);
});

test("any variable can be compared: times in seconds, names of values, and reals to a part in a million", () => {
  const log = "time,Go,t.ET,m\n0,1,0,Idle\n0.25,1,T#250ms,0\n2,1,1.5,mode#busy\n";
  expect(replayed(log).outcome.mismatches).toEqual([{ line: 4, name: "t.ET", logged: 1.5, computed: 1 }]);
  const folder = folderWith({
    "p.st": "PROGRAM P VAR r : REAL := 1000.0; END_VAR END_PROGRAM",
    "l.csv": "time,r\n0,1000.0009\n1,1000.002\n2,nan",
  });
  expect(replayFiles([join(folder, "p.st")], join(folder, "l.csv")).outcome.mismatches.map(({ line }) => line)).toEqual(
    [3, 4],
  );
});

test.each([
  ["", "log.csv:1: the log is empty"],
  ["title\nGo,Late\n1,0", 'log.csv:2: the log has no header with "time"'],
  ["time,Go\n", "log.csv:1: the log has no rows"],
  [LOG.replace("Late", "Lat"), 'no variable for the column "Lat" (--ignore leaves one out); did you mean "Late"?'],
  [LOG.replace("Rate", "LATE"), 'two columns for "Late"'],
  [LOG.replace("1.0,", "0.4,"), 'log.csv:4: the cell "0.4" in the column "time" is earlier than that of line 3'],
  [LOG.replace("0.5,1", "0.5,WAHR"), 'log.csv:3: the cell "WAHR" in the column "Go" is no BOOL'],
  [LOG.replace("150", "40000"), "is no INT, which is a whole number from -32768 to 32767"],
  [LOG.replace("1250", '"1,250"'), "separator of thousands"],
  ["time;Rate\n0;1.000\n", "separator of thousands"],
  [LOG.replaceAll(".", ","), "log.csv:2: this row has 6 cells, and the header has 5; with decimal commas"],
  [LOG.slice(0, -6), "log.csv:4: this row has 4 cells"],
  [LOG.replace("0.5", '"0.5'), "log.csv:3: this row has a quotation mark"],
  ["time,Go\n0,\n", "an input needs a value in the first row"],
])("%j is refused", (log, message) => {
  expect(() => replayed(log)).toThrow(message);
});

test("a failure names the statement and the cycle, and an input without a column is warned of", () => {
  expect(() => replayed("time,k\n0,1\n1,0\n", { inputs: ["K"] })).toThrow(
    /p\.st:3:\d+: an integer is divided by zero, in the cycle of .*log\.csv:3$/,
  );
  expect(replayed("time,Go,Late\n0,0,0\n").warnings).toMatchObject([
    { code: "unlogged-input", cause: expect.stringContaining("Flow") },
  ]);
});

test("the command prints a log if there is nothing to compare, and exits 1 on a mismatch", () => {
  const folder = folderWith({ "p.st": PROGRAM, "in.csv": "time,Go,Flow\n0,1,0.1\n1,1,2\n", "log.csv": LOG });
  expect(feint("replay p.st in.csv", folder)).toMatchObject({
    status: 0,
    stdout: "time,Go,Flow,Late,Rate\n0,1,0.1,0,10\n1,1,2,1,200\n",
  });
  const { status, stdout } = feint("replay p.st log.csv", folder);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/in 1 of 3 cycles.*\n +3 +Late +1 +0\n$/s)]);
});

test("a variable that changes in the log, and that the program only reads, gets the flag that makes it an input", () => {
  const log = "time,Go,Flow,k,Rate\n0,0,1,1,100\n1,0,1,2,50\n";
  expect(replayed(log).warnings).toMatchObject([{ cause: expect.stringMatching(/never assigns: k; .* --input/) }]);
  expect(replayed(log, { inputs: ["k"] })).toMatchObject({ warnings: [], outcome: { mismatches: [] } });
  expect(replayed(log.replace("2,50", "1,100")).warnings).toEqual([]);
});

test("variables at one address may each have a column", () => {
  const folder = folderWith({
    "p.st": "PROGRAM P VAR lamp AT %QX0.0 : BOOL; horn AT %QX0.0 : BOOL; END_VAR lamp := NOT horn; END_PROGRAM",
    "log.csv": "time,lamp,horn\n0,1,1\n1,0,1\n",
  });
  expect(replayFiles([join(folder, "p.st")], join(folder, "log.csv")).outcome.mismatches).toMatchObject([
    { line: 3, logged: 1, computed: 0 },
  ]);
});
