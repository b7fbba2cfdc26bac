export const ROLES = ["watch", "attacker", "plant"] as const;
/** Whose choices the person at the keyboard makes. */
export type Role = (typeof ROLES)[number];
