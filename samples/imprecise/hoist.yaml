# A model for `ftq fuzzy` and `ftq quantify`: experts' ranges in place of failure data.
# The controller is under two gates, so gate-by-gate arithmetic misjudges it. The figures are illustrative.
name: hoist
top: load-dropped

gates:
  load-dropped: {or: [rope-breaks, runaway], label: The load falls during a lift}
  runaway: {and: [drive-lost, service-brake-fails, emergency-brake-fails]}
  drive-lost: {or: [gearbox, controller]}
  service-brake-fails: {or: [worn-pads, controller]}
  emergency-brake-fails: {or: [overspeed-switch, stuck-caliper]}

events:
  rope-breaks: {triangle: [1e-7, 5e-7, 2e-6], label: The rope parts}
  gearbox: {trapezoid: [1e-4, 2e-4, 4e-4, 1e-3], label: The gearbox shears}
  controller: {triangle: [2e-5, 1e-4, 3e-4], label: The controller releases the drive and the brake}
  worn-pads: {triangle: [2e-3, 5e-3, 2e-2], label: The brake pads are worn out}
  overspeed-switch: {interval: [4e-3, 8e-3], label: The overspeed switch does not trip}
  stuck-caliper: {probability: 2e-3, label: The emergency caliper sticks}
