model: backup.cif
monitor: none
events: { forced: "*.c_*" }
hazards:
  overflow: gauge.level = 4
