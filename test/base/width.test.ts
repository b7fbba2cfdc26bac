import { expect, test } from "vitest";
import { folded } from "../../src/base/width.js";

test.each([
  ["(on_crossing,lowering) UNSAFE", 15, ["(on_crossing,", "lowering)", "UNSAFE"]],
  ["inserts gate_down", 17, ["inserts gate_down"]],
  ["  95% interval", 20, ["  95% interval"]],
  ["長い名前", 5, ["長い", "名前"]],
  ["(aaaa,bbbb,cccc,dddd,eeee) UNSAFE", 8, ["(aaaa,", "bbbb,", "…", "UNSAFE"]],
])("a cell keeps its end when it is folded: %s", (text, width, lines) => {
  expect(folded(text, width, 4)).toEqual(lines);
});
