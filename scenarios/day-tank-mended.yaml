name: The day tank, mended
description: >
  The same plant, where the code waits out a splash with a timer and no longer asks the transmitter. No single signal
  can now spill the tank.

model: day-tank.cif
program:
  file: day-tank-mended.st
  alarm: Tripped
  tick: 1s

hazards:
  diesel spills: tank.full

attacker:
  compromised: [Level]
