# A safety function from its data sheets: two of three level transmitters close either of two valves.
# docs/measures.md builds it step by step. The figures are illustrative.
name: level-trip
measure: average         # PFDavg, for a function in low demand
mission-time: 10 years   # from one overhaul to the next

require: {sil: 2}

gates:
  no-trip: {or: [sensing, logic, shut-off], label: High level does not stop the inflow}
  sensing: {atleast: 2, of: [lt-1, lt-2, lt-3], label: Two of three transmitters fail}
  shut-off: {and: [valve-a, valve-b], label: Both valves stay open}

parameters:
  valve-test: {value: 8760, unit: hours, label: Time between proof tests of the valves}

events:
  logic:
    label: The logic solver sends no trip
    iec-61508: {undetected: 10 FIT, detected: 900 FIT, mttr: 8, proof-test-interval: 5 years}

common-causes:
  transmitters:
    members: [lt-1, lt-2, lt-3]
    beta: 0.05
    iec-61508: {undetected: 150 FIT, detected: 1200 FIT, mttr: 8, proof-test-interval: 1 year}
  valves:
    members: [valve-a, valve-b]
    beta: 0.1
    iec-61508:
      undetected: 1500 FIT
      proof-test-interval: valve-test
      proof-test-coverage: 0.9
      lifetime: 10 years
