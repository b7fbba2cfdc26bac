import type { Attacker, Events } from "../scenario/scenario.js";

/** Protecting a sensor stops insertion and erasure of its event. Protecting an actuator stops its enabling. */
export interface Device {
  readonly kind: "actuator" | "sensor";
  readonly event: number;
}

export function devicesOf({ insert, erase, enable }: Attacker): Device[] {
  return [
    ...enable.map((event): Device => ({ kind: "actuator", event })),
    ...[...new Set([...insert, ...erase])].map((event): Device => ({ kind: "sensor", event })),
  ];
}

/** The attacker with its powers over these devices only. */
export function confinedTo(attacker: Attacker, devices: readonly Device[]): Attacker {
  const keep = (events: readonly number[], kind: Device["kind"]): number[] =>
    events.filter((event) => devices.some((device) => device.kind === kind && device.event === event));
  return {
    insert: keep(attacker.insert, "sensor"),
    erase: keep(attacker.erase, "sensor"),
    enable: keep(attacker.enable, "actuator"),
  };
}

/** "sensor:high" or "actuator:open". */
export function deviceName({ kind, event }: Device, events: Events): string {
  return `${kind}:${events.names[event]}`;
}
