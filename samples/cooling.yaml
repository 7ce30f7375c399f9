# Emergency cooling of a reactor vessel. Either of two pump trains is enough.
# The trains share a tank, a start signal and a power supply. The figures are illustrative.
# cooling.xml is the same model in Open-PSA.
name: cooling
top: no-cooling

gates:
  no-cooling:
    label: No water reaches the vessel
    or: [tank, no-signal, {and: [train-a, train-b]}]   # formulas nest
  train-a: {or: [pump-a, valve-a, no-power], label: Train A delivers no water}
  train-b: {or: [pump-b, valve-b, no-power, b-in-maintenance], label: Train B delivers no water}
  no-power: {and: [grid, diesel], label: The pumps have no power}
  no-signal: {and: [sensors, operator], label: Nothing starts the pumps}
  sensors: {atleast: 2, of: [sensor-1, sensor-2, sensor-3], label: Two of three sensors fail}

events:   # probabilities on demand
  tank: {probability: 1e-4, label: The tank is empty}
  pump-a: {probability: 0.03, label: Pump A fails to start}
  pump-b: {probability: 0.03, label: Pump B fails to start}
  valve-a: {probability: 0.01, label: Valve A stays closed}
  valve-b: {probability: 0.01, label: Valve B stays closed}
  grid: {probability: 0.02, label: Grid power is lost}
  diesel: {probability: 0.05, label: The diesel fails to start}
  sensor-1: {probability: 0.04, label: Sensor 1 reads low}
  sensor-2: {probability: 0.04, label: Sensor 2 reads low}
  sensor-3: {probability: 0.04, label: Sensor 3 reads low}
  operator: {probability: 0.1, label: The operator does not start the pumps}
  # A house event is a switch: true or false.
  b-in-maintenance: {state: false, label: Train B is out for maintenance}
