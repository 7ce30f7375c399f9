# Every construct that both formats have. everything.xml is the same model.
name: everything
label: All of it
attributes: {owner: plant}
top: [top, ok]
mission-time: 100
require:
  max-probability: 0.5
  top: {min-order: 2}
  ok: {max-increase: 0.1}
containers:
  tree: {label: A tree}
  tree.part: {private: true}
gates:
  top:
    in: tree
    attributes: [{name: zone, value: "3", type: int}]
    or:
      - and: [a, {not: b}, tree.part.inner]
      - xor: [a, b, c]
      - nand: [d, e]
      - nor: [f, g]
      - iff: [h, i]
      - imply: [j, k]
      - {atleast: 2, of: [m1, m2, m3]}
      - {atleast: 1, atmost: 2, of: [a, switch, l]}
      - constant: false
  tree.part.inner: {is: tree.part.a, in: tree.part, private: true}
events:
  tree.part.a: {probability: 0.25, in: tree.part, private: true}
  switch: false
  a: {rate: lambda, label: Pump A}
  b: {glm: {on-demand: 0.01, rate: 1e-4, repair-rate: 0.1}}
  c: {weibull: {scale: 1000, shape: 2}}
  d: {periodic-test: {rate: 1e-4, interval: 30}}
  e: {uniform: {min: 0.1, max: 0.2}}
  f: {normal: {mean: 0.1, sd: 0.01}}
  g: {lognormal: {mean: 0.01, error-factor: 3}}
  h: {beta: {alpha: 1, beta: 9}}
  i: {histogram: {from: 0, bins: [[1, 0.1], [2, 0.3]]}}
  j: {switch: {cases: [[{gt: [mission-time, 50]}, 0.1]], else: 0.2}}
  k: {ite: {if: true, then: {div: [1, pi]}, else: 0}}
  l:
parameters:
  lambda: {gamma: {shape: 2, scale: 1e-4}, unit: hours-1}
common-causes:
  motors: {model: MGL, members: [m1, m2, m3], probability: 0.01, factors: [0.1, 0.3]}
initiating-events:
  leak: {event-tree: first}
rules:
  bypass: [{set-house-event: {switch: true}}]
event-trees:
  first:
    functional-events: {trip: {label: Trip}}
    sequences:
      ok:
      onward: [{event-tree: second}]
    branches:
      late:
        do:
          - if: {test-functional-event: {name: trip, state: fails}}
            then: [{rule: bypass}, {collect-expression: 0.5}]
            else: [{collect-expression: {test-initiating-event: leak}}]
        sequence: onward
    start:
      fork: trip
      paths:
        works: {do: [{collect-formula: {not: b}}], sequence: ok}
        fails: {do: [{collect-formula: b}], branch: late}
  second:
    sequences: [lost]
    start: {sequence: lost}
