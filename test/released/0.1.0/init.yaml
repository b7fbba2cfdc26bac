# yaml-language-server: $schema=node_modules/feint/scenario.schema.json
name: A press and its guard

# The system under control. Each transition is [from, event, to], and optionally a weight.
# This may also be the path of a .fsm, .gen or .wmod file, or {modules: [...]}.
plant:
  initial: open
  transitions:
    - [open, close_guard, closed]
    - [closed, open_guard, open]
    - [closed, press, closed]
    - [open, press, injury]

# Events are controllable and observable unless listed here.
events:
  uncontrollable: [close_guard, open_guard]
  unobservable: []

# The states that the plant must never reach.
unsafe: [injury]

# With no supervisor, Feint synthesizes the most permissive safe one. To check your own:
# supervisor: my-supervisor.fsm

# A controllable event that the supervisor does not list is "allowed" unless the supervisor believes that it
# can happen, or always "disabled", as in MDESops, libFAUDES and Supremica. "allowed" is the cautious reading.
unlisted: allowed

attacker:
  insert: [] # observable events whose reading it can fake
  erase: [open_guard] # observable events whose reading it can hide
  enable: [] # controllable events that it can permit against the supervisor
