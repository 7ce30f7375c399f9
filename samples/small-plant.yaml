# A small plant with two initiators, whose sequences end in core damage or in a safe state.
# docs/measures.md builds it step by step. The figures are illustrative.
name: small-plant
top: core-damage

require: {max-frequency: 1e-4/year}

initiating-events:
  grid-loss:
    event-tree: blackout
    frequency: {lognormal: {mean: 0.05, error-factor: 3}}
    per: year
  pipe-break:
    event-tree: coolant-loss
    frequency: {lognormal: {mean: 2e-3, error-factor: 10}}
    per: year

event-trees:
  blackout:
    functional-events: [power, cooling]
    sequences: {B1: {end-state: safe}, B2: {end-state: core-damage}, B3: {end-state: core-damage}}
    start:
      fork: power
      paths:
        works:
          do: [{collect-formula: {not: no-diesels}}]
          fork: cooling
          paths:
            works: {do: [{collect-formula: {not: no-injection}}], sequence: B1}
            fails: {do: [{collect-formula: no-injection}], sequence: B2}
        fails: {do: [{collect-formula: no-diesels}], sequence: B3}
  coolant-loss:
    functional-events: [make-up]
    sequences: {C1: {end-state: safe}, C2: {end-state: core-damage}}
    start:
      fork: make-up
      paths:
        works: {do: [{collect-formula: {not: no-injection}}], sequence: C1}
        fails: {do: [{collect-formula: no-injection}], sequence: C2}

gates:
  no-diesels: {and: [diesel-a, diesel-b], label: Neither diesel starts}
  no-injection: {or: [tank, {and: [pump-a, pump-b]}], label: No water is injected}

events:
  diesel-a: {probability: 0.02, label: Diesel A fails to start, attributes: {system: power}}
  diesel-b: {probability: 0.02, label: Diesel B fails to start, attributes: {system: power}}
  pump-a: {probability: 0.01, label: Pump A fails to run, attributes: {system: injection}}
  pump-b: {probability: 0.01, label: Pump B fails to run, attributes: {system: injection}}
  tank: {probability: 5e-5, label: The tank is empty, attributes: {system: injection}}
