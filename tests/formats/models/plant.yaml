# Every part of the format that concerns measures, frequencies, end states and data sheets.
name: plant
measure: frequency
source-cutoff: 1e-12
mission-time: 10 years
top: [core damage, bad, after-fire, no-trip, T2]
require:
  max-frequency: 1e-3/year
  core damage: {max-frequency: 1e-8/hour}
  no-trip: {sil: 2}
initiating-events:
  loss of feed: {event-tree: transient, frequency: {lognormal: {mean: 0.5, error-factor: 3}}, per: year}
  fire: {frequency: fire rate, per: hour}
  flood: {event: flooding}
  support: {event-tree: transient, event: no-air}
initiating-groups:
  hazards: {event-tree: transient, members: [fire, wet], label: The site's hazards}
  wet: {members: [flood]}
end-states:
  core damage: {label: "The core's \"hot\"", attributes: {level: 1}}
  after-fire: {sequences: [{sequence: T2, initiating-event: fire}, T1], measure: average-frequency}
  bad: {end-states: [core damage, after-fire], sequences: [{sequence: T1, initiating-event: wet}]}
event-trees:
  transient:
    functional-events: [cooling]
    sequences: {T1: {end-state: safe}, T2: {end-state: core damage}}
    start:
      fork: cooling
      paths:
        works: {do: [{collect-formula: {not: no-cooling}}], sequence: T1}
        fails: {do: [{collect-formula: no-cooling}], sequence: T2}
gates:
  no-cooling: {or: [pump, {and: [flooding, door]}]}
  no-air: {and: [compressor, door]}
  no-trip: {or: [logic, {and: [valve-a, valve-b]}], measure: average}
events:
  pump: {ite: {if: {test-initiating-event: fire}, then: 0.1, else: 0.01}}
  door: 0.2
  flooding: {frequency: 1e-3, per: year, label: The basement floods}
  compressor: {frequency: 2, per: year}
  logic: {iec-61508: {undetected: logic-rate, mrt: 0, proof-test-interval: 5 years, first-test: 6 months}}
common-causes:
  valves:
    members: [valve-a, valve-b]
    beta: 0.1
    beta-detected: 0.05
    iec-61508:
      undetected: 500 FIT
      detected: {lognormal: {mean: 2000 FIT, error-factor: 3}}
      mttr: 8
      proof-test-interval: 1 year
      proof-test-coverage: 0.9
      lifetime: 10 years
parameters:
  fire rate: {value: 1e-6, unit: hours-1}
  logic-rate: {value: 20, unit: fit}
