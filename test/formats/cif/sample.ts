import { join } from "node:path";
import { fileLimits } from "../../../src/files/limits.js";
import { CifLowering } from "../../../src/formats/cif/lowering.js";
import { parseFile } from "../../../src/formats/cif/parser.js";
import { readCif } from "../../../src/formats/cif/reader.js";
import { compile } from "../../../src/model/compile.js";
import { folderWith } from "../../support/files.js";

/** A model from one file's text, which messages call `f`. */
export const modelOf = (text, limits = fileLimits()) =>
  new CifLowering(limits).run(parseFile(text, "f", limits).declarations, "f").model;

/** Reads the first of these files. */
export const readFiles = (files, limits = fileLimits()) =>
  readCif(join(folderWith(files), Object.keys(files)[0]), limits);

/** An expression's value where the named variables have these values, and the others their first initial one. */
export function valueAt(model, expression, named = {}) {
  const values = model.variables.map(({ name, labels, initial, min }) => {
    if (!(name in named)) return initial[0] ?? min;
    return labels ? labels.indexOf(String(named[name])) : named[name];
  });
  return compile(expression)(Int32Array.from(values));
}

/** Every construct that is read, but imports. */
export const CIF = `@@doc("A dryer (with a door)")
namespace yard;
const int ROOM = 3, LAST = ROOM - 1;
type Load = int[0..ROOM];
enum Heat = COLD, WARM, HOT;
input bool shut;

plant def Fan(alg bool allowed; uncontrollable trip; location idle):
  controllable c_start, c_stop;
  alg int speed;
  monitor trip;
  location still:
    initial; marked;
    equation speed = 0;
    edge c_start when allowed, not idle goto turning;
  location turning:
    equation speed = switch drum.heat: case COLD: 1 case WARM: 2 else 3 end;
    requirement invariant shut or speed < 3;
    edge c_stop, trip goto still;
end

group def Guard(Fan fan):
  requirement {fan.c_start, ^yard.drum.c_fill} needs shut => drum.load <= LAST;
  supervisor calm: drum.heat = HOT disables fan.c_stop;
end

plant automaton drum:
  controllable c_fill; /* one basket */
  uncontrollable u_trip;
  alphabet c_fill, u_trip;
  @doc("In baskets", more: 1)
  disc Load load in {0, 1};
  disc Heat heat;
  location $in:
    initial load < 2; marked load = 0;
    edge c_fill do load := min(load + 1, ROOM), if load mod 2 = 0: heat := WARM elif shut: heat := HOT end goto out;
  location out:
    edge u_trip do (load, heat) := (abs(-load) div 2, COLD) goto $in;
  print load for c_fill;
end

fan : Fan(if shut: true else drum.load > 1 end, drum.u_trip, .yard.drum.$in);
guard : Guard(fan);
initial not shut;
svgout id "fan" attr "fill" value if shut: "red; or so" else "green" end;
`;

/** Two senders, two receivers, and a counter that has their channel in its alphabet. */
export const CHANNELS = `controllable int[0..3] c_pass;
plant def Feeder(controllable int[0..3] out!; alg int size): disc bool sent; location: initial; edge out!size when not sent do sent := true; end
plant def Tray(controllable int[0..3] feed?): disc int[0..3] got; location: initial; edge feed? do if ? > got: got := ? end; end
small: Feeder(c_pass, 1); large: Feeder(c_pass, 2); left: Tray(c_pass); right: Tray(c_pass);
plant count: disc int[0..3] n; location: initial; edge c_pass when n < 1 do n := n + 1; end`;
