# For `ftq assess`: the similarity method. Three barriers were stressed in the same five tests, and two
# people on one shift may err together. The figures are illustrative.
name: interlocks
assess:
  exposure:
    label: Someone enters the irradiation cell while the source is out
    similarity:
      events:   # truth: the confidence in each probability
        door-switch: {probability: 0.02, truth: 0.9}
        light-curtain: {probability: {triangle: [0.03, 0.05, 0.1]}, truth: 0.7}
        monitor: {probability: 0.01, truth: 0.8}
        operator: {probability: {triangle: [0.02, 0.05, 0.2]}, truth: 0.5}
        supervisor: {probability: 0.03, truth: 0.6}
      gates:
        barriers:
          and: [door-switch, light-curtain, monitor]
          data:   # failures under heat, damp, dust, shock and a power dip
            door-switch: [0, 1, 0, 6, 0]
            light-curtain: [1, 2, 7, 0, 0]
            monitor: [3, 0, 0, 0, 5]
        people:
          and: [operator, supervisor]
          rules:   # fuzzy sets over low, medium and high strain
            - {if: {operator: [0, 0.4, 1]}, then: {supervisor: [0.1, 0.6, 0.3]}}
        entry: {and: [barriers, people]}
