name: The day tank
description: >
  A PLC program in Structured Text fills a generator's fuel tank. A float switch backs up the level transmitter, but the
  code trips only if the transmitter agrees with it. Sweep the signals to see which one defeats both.

model: day-tank.cif
program:
  file: day-tank.st
  alarm: Tripped
  tick: 1s

hazards:
  diesel spills: tank.full

attacker:
  compromised: [Level]
