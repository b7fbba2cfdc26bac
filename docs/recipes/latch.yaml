model: latch.cif
monitor: none
events: { forced: "*.c_*" }
hazards:
  blind restart: heater.on and limit.cool and oven.unchecked
attacker: { compromised: button }
