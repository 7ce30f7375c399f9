# An event tree: a fire starts, and detection and sprinklers each work or fail.
# Both need power, so the branches are not independent. Each sequence is a top.
# The figures are illustrative.
name: warehouse-fire
top: [put-out, contained, total-loss]

initiating-events:
  fire: {event-tree: response, label: A fire starts in the racks}

event-trees:
  response:
    functional-events:
      detection: {label: The fire is detected}
      sprinklers: {label: The sprinklers run}
      brigade: {label: The brigade arrives in time}
    sequences:
      put-out: {label: The fire is put out early}
      contained: {label: One bay is lost}
      total-loss: {label: The building is lost}
    branches:
      unchecked:   # reached from two places
        fork: brigade
        paths:
          in-time: {do: [{collect-expression: 0.7}], sequence: contained}
          late: {do: [{collect-expression: 0.3}], sequence: total-loss}
    start:
      fork: detection
      paths:
        works:
          do: [{collect-formula: {not: no-detection}}]
          fork: sprinklers
          paths:
            work: {do: [{collect-formula: {not: no-water}}], sequence: put-out}
            fail: {do: [{collect-formula: no-water}], branch: unchecked}
        fails: {do: [{collect-formula: no-detection}], branch: unchecked}

gates:
  no-detection: {or: [panel, {and: [smoke-detector, heat-detector]}, {and: [mains, battery]}]}
  no-water: {or: [deluge-valve, {and: [diesel-pump, {or: [electric-pump, mains]}]}]}

events:
  panel: {probability: 1e-3, label: The alarm panel fails}
  smoke-detector: {probability: 0.05, label: The smoke detector fails}
  heat-detector: {probability: 0.05, label: The heat detector fails}
  mains: {probability: 0.1, label: The fire cuts the mains}
  battery: {probability: 0.02, label: The panel's battery is flat}
  deluge-valve: {probability: 5e-3, label: The deluge valve stays closed}
  electric-pump: {probability: 0.01, label: The electric pump fails}
  diesel-pump: {probability: 0.04, label: The diesel pump fails}
