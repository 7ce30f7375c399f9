# A safety instrumented function: two of three transmitters trip either of two valves.
# It shows parameters, failure laws, periodic tests, deviates, common causes and a requirement.
# The figures are illustrative.
name: pressure-trip
top: no-trip
mission-time: 8000   # hours; shortly before the yearly proof test

require:
  max-probability: 1e-2

gates:
  no-trip: {or: [sensing, logic, shut-off], label: High pressure does not shut the line}
  sensing: {atleast: 2, of: [pt-1, pt-2, pt-3], label: Two of three transmitters fail}
  logic: {or: [cpu, output-card, left-in-bypass], label: The logic solver sends no trip}
  shut-off: {and: [line-1, line-2], label: Both valves stay open}
  line-1: {or: [valve-1, solenoid-1, spring-1], label: Valve 1 stays open}
  line-2: {or: [valve-2, solenoid-2, spring-2], label: Valve 2 stays open}

parameters:
  proof-test: {value: 8760, unit: hours, label: Time between proof tests}
  # A deviate counts as its mean, except in `ftq uncertainty`.
  transmitter-rate: {lognormal: {mean: 6e-7, error-factor: 3}, unit: hours-1}
  valve-rate: {lognormal: {mean: 2e-6, error-factor: 5}, unit: hours-1}
  solenoid-rate: {gamma: {shape: 2, scale: 4e-7}, unit: hours-1}

events:
  cpu:
    label: The processor is down
    glm: {rate: 5e-6, repair-rate: 0.125}   # found at once and repaired in 8 hours
  output-card: {rate: 2e-8, label: The output card sticks}
  left-in-bypass: {beta: {alpha: 1, beta: 4999}, label: A bypass is left on after a test}
  solenoid-1: &solenoid
    label: Solenoid 1 sticks
    periodic-test: {rate: solenoid-rate, interval: {div: [proof-test, 4]}, first-test: 2190}
  solenoid-2: {<<: *solenoid, label: Solenoid 2 sticks}
  spring-1: {weibull: {scale: 2e5, shape: 2}, label: Spring 1 wears out}
  spring-2: {weibull: {scale: 2e5, shape: 2}, label: Spring 2 wears out}

common-causes:   # members are defined here, not under events
  transmitters:
    model: MGL
    members: [pt-1, pt-2, pt-3]
    probability: {periodic-test: {rate: transmitter-rate, interval: proof-test}}
    factors: [0.05, 0.3]   # beta and gamma
  valves:
    model: beta-factor
    members: [valve-1, valve-2]
    probability: {periodic-test: {rate: valve-rate, interval: proof-test}}
    factors: [0.1]
