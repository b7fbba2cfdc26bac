// A model of ten components, of which two matter.
import { folderWith } from "./files.js";

const MODEL = `group def Door():
  plant A:
    controllable c_on;
    location off: initial; marked; edge c_on goto on;
    location on: marked;
  end
  plant S:
    uncontrollable u_move;
    location shut: initial; marked; edge u_move when A.on goto ajar;
    location ajar: marked;
  end
end
plant def Button():
  uncontrollable u_press, u_release;
  location up: initial; marked; edge u_press goto down;
  location down: edge u_release goto up;
end
inner: Door();
outer: Door();
${[1, 2, 3, 4, 5, 6].map((number) => `button${number}: Button();`).join("\n")}
requirement inner.A.c_on needs outer.A.off;
requirement outer.A.c_on needs inner.A.off;
`;

const COMMON = "model: doors.cif\nattacker: {compromised: [inner.A, inner.S]}\n";

export const DOORS = {
  hazard: `${COMMON}hazards: {both open: not inner.S.shut and not outer.S.shut}\n`,
  requirement: COMMON,
};

/** It holds the scenario as `doors.yaml`. */
export const folderOfDoors = (scenario) => folderWith({ "doors.cif": MODEL, "doors.yaml": scenario });
