// What a place of A is to an attacker that wants to stay hidden. Only the first two are safe.
export const CAN_WAIT = 0;
export const PREEMPTING = 1;
export const WEAKLY_EXPOSING = 2;
