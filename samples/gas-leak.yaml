# A non-coherent tree: what happens depends on some parts working while others fail.
# Its prime implicants hold negated events. The figures are illustrative.
name: gas-leak
top: unsafe-response

gates:
  unsafe-response:
    label: A gas leak is handled unsafely
    or: [undetected, overpressure, still-feeding, spurious-vent]
  undetected: {and: [detector-1, detector-2], label: Neither detector sees the gas}
  overpressure:
    label: The section is shut in but not vented
    and: [{not: undetected}, {not: isolation-valve}, vent-valve, relief-valve]
  still-feeding:
    label: The leak is detected but the feed stays open
    and: [{not: undetected}, isolation-valve, operator]
  spurious-vent:
    label: The detectors disagree and the operator vents into the leak
    and: [{xor: [detector-1, detector-2]}, wrong-vent]

events:
  detector-1: {probability: 0.05, label: Detector 1 fails}
  detector-2: {probability: 0.05, label: Detector 2 fails}
  isolation-valve: {probability: 0.02, label: The isolation valve stays open}
  vent-valve: {probability: 0.04, label: The vent valve stays closed}
  relief-valve: {probability: 0.01, label: The relief valve sticks}
  operator: {probability: 0.1, label: The operator does not close the feed}
  wrong-vent: {probability: 0.01, label: The operator opens the wrong vent}
