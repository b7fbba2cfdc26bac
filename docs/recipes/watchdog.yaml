model: watchdog.cif
monitor: none
events: { forced: "*.c_*", internal: tick }
hazards:
  overflow: tank.level = 4
attacker: { compromised: float }
