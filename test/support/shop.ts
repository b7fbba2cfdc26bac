// A small CIF plant whose results can be worked out by hand.

const SHOP = `
plant guard:
  uncontrollable u_open, u_close;
  location closed: initial; marked; edge u_open when press.up goto open;
  location open: edge u_close goto closed;
end
plant press:
  controllable c_down; uncontrollable u_up;
  location up: initial; marked; edge c_down goto down;
  location down: edge u_up goto up;
end
plant lamp:
  uncontrollable u_flip;
  disc int[0..2] glow = 0;
  location: initial; marked; edge u_flip do glow := (glow + 1) mod 2;
end
requirement press.c_down needs guard.closed;
`;

/** A press that may come down only while its guard is closed, beside a lamp that has no bearing on either. */
export const shop = (keys, more = "") => ({
  "shop.cif": SHOP + more,
  "s.json": JSON.stringify({ model: "shop.cif", ...keys }),
});

export const CRUSHED = { hazards: { "a hand is crushed": "guard.open and press.down" } };
export const GUARD_TAKEN = { attacker: { compromised: ["guard"] } };

/** More parts for the shop, each of which doubles its states. */
export const lamps = (count) => `
plant def Lamp():
  uncontrollable u_flip;
  location off: initial; marked; edge u_flip goto on;
  location on: edge u_flip goto off;
end
${Array.from({ length: count }, (_, at) => `lamp${at}: Lamp();`).join("\n")}`;
