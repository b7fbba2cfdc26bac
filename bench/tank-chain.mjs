// A chain of tanks, each filled by a pump that draws on the one before it. Every other tank has a second high switch.

/** The texts of the plant and the program, and the scenario's other keys. The alarm checks each tank's two switches. */
export function tankChain(count, hasAlarm = false) {
  const tanks = Array.from({ length: count }, (_, at) => at + 1);
  const each = (text, separator = "\n") => tanks.map(text).join(separator);
  const cif = `plant def Tank(alg bool fed, drawn):
  uncontrollable u_rise, u_fall;
  disc int[0..5] level = 2;
  location:
    initial;
    edge u_rise when fed, level < 5 do level := level + 1;
    edge u_fall when drawn, level > 0 do level := level - 1;
end
${each(
  (n) => `input bool Pump${n};
t${n} : Tank(Pump${n}, ${n < count ? `Pump${n + 1}` : "true"});
alg bool Low${n} = t${n}.level <= 1, High${n} = t${n}.level >= 3${n % 2 ? `, Brim${n} = t${n}.level >= 4` : ""};`,
)}
`;
  const st = `FUNCTION_BLOCK Stage
  VAR_INPUT low, high, starved, brim : BOOL; END_VAR
  VAR_OUTPUT pump : BOOL; END_VAR
  VAR wanted : RS; delay : TON; END_VAR
  wanted(S := low, R1 := high);
  delay(IN := wanted.Q1, PT := T#3s);
  pump := delay.Q AND NOT starved AND NOT brim;
END_FUNCTION_BLOCK

PROGRAM Tanks
  VAR Fault : BOOL; END_VAR
${each(
  (n) => `  VAR_INPUT Low${n}, High${n}${n % 2 ? `, Brim${n}` : ""} : BOOL; END_VAR
  VAR_OUTPUT Pump${n} : BOOL; END_VAR VAR s${n} : Stage; END_VAR`,
)}
${each((n) => {
  const others = `${n > 1 ? `, starved := Low${n - 1}` : ""}${n % 2 ? `, brim := Brim${n}` : ""}`;
  return `  s${n}(low := Low${n}, high := High${n}${others}, pump => Pump${n});`;
})}
${hasAlarm ? `  Fault := Fault OR ${each((n) => `Low${n} AND High${n}`, " OR ")};` : ""}
END_PROGRAM
`;
  const hazards = {
    "first overflows": "t1.level = 5",
    "second overflows": "t2.level = 5",
    "second pump runs dry": "Pump2 and t1.level = 0",
  };
  const program = { tick: "1s", ...(hasAlarm && { alarm: "Fault" }) };
  return { cif, st, keys: { program, hazards, attacker: { compromised: ["High1"] } } };
}
