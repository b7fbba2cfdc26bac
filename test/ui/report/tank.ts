// A tank that a PLC program fills, and stops filling on one switch.
const PLANT = `input bool Pump;
plant tank:
  uncontrollable u_rise, u_fall;
  disc int[0..3] level = 0;
  location: initial;
    edge u_rise when Pump and level < 3 do level := level + 1;
    edge u_fall when level > 0 do level := level - 1;
end
alg bool High = tank.level >= 2;
alg bool Low = tank.level = 0;
`;

const PROGRAM = `PROGRAM Fill
VAR_INPUT High, Low : BOOL; END_VAR
VAR_OUTPUT Pump : BOOL; END_VAR
Pump := (Pump OR Low) AND NOT High;
END_PROGRAM
`;

/** The files of the scenario `s.json`, in which the attacker has these signals. */
export const tank = (...compromised) => ({
  "tank.cif": PLANT,
  "tank.st": PROGRAM,
  "s.json": JSON.stringify({
    model: "tank.cif",
    program: "tank.st",
    hazards: { overflow: "tank.level = 3" },
    attacker: { compromised },
  }),
});
