import { join } from "node:path";
import { readScenario } from "../../src/scenario/load/load.js";
import { folderWith } from "./files.js";

/** A scenario of these keys around a model in CIF. */
export const loadCif = (cif, keys = {}, options = {}) =>
  readScenario(
    join(folderWith({ "m.cif": cif, "s.yaml": JSON.stringify({ model: "m.cif", ...keys }) }), "s.yaml"),
    options,
  );

/** A pump may fill a tank once more than it has room for, and a hand-written supervisor forgets the lid. */
export const TANK = `input bool lid;
plant pump:
  controllable c_on, c_off;
  location off: initial; marked; edge c_on goto on;
  location on: edge c_off goto off;
end
plant tank:
  controllable c_add;
  uncontrollable u_draw;
  disc int[0..2] level;
  location: initial; marked;
    edge c_add when pump.on do level := level + 1;
    edge u_draw when level > 0 do level := level - 1;
end
requirement pump.c_on needs lid;
supervisor rest:
  controllable c_note;
  location: initial; marked; edge tank.c_add when tank.level < 2; edge c_note;
end
`;
