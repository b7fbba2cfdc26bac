model: sequence.cif
monitor: none
events: { forced: "*.c_*" }
hazards:
  heated dry: heater.on and level.low
