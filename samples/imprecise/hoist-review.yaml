# For `ftq assess`: one tool's result feeds the next. The figures are illustrative.
name: hoist-review
assess:
  drop:
    label: A dropped load, from credible causes
    fault-tree: {model: hoist.yaml}

  drop-at-worst:
    label: The same, with what the tree leaves out
    extreme:
      credible: drop
      causes:
        earthquake-during-lift: {triangle: [1e-6, 5e-6, 3e-5]}
      preventers:
        rigger-stops-the-lift: {triangle: [3e-8, 3e-7, 1e-6]}

  rigging:
    label: Two slings share a shackle, and either sling holds the load alone
    unit: kN
    link:
      links:   # the load at which each fails
        sling-a: {triangle: [90, 140, 160]}
        sling-b: {triangle: [110, 150, 170]}
        shackle: {triangle: [120, 135, 150]}
      fails: {or: [shackle, {and: [sling-a, sling-b]}]}
      stress: {trapezoid: [80, 100, 115, 130]}   # a snatched lift

  programme:
    label: The lifting programme as it stands, against a goal of about 0.8
    weighted-sum:
      scale: 1
      goal: {triangle: [0.7, 0.8, 0.9]}
      attributes:
        inspection: {weight: 0.4, score: {trapezoid: [0.6, 0.7, 0.8, 0.9]}}
        training: {weight: 0.35, score: {triangle: [0.5, 0.7, 0.8]}}
        change-control: {weight: 0.25, score: {triangle: [0.4, 0.6, 0.8]}}

  decision:
    label: What to do next year
    choice:
      objectives: {safety: 0.9, cost: 0.5, downtime: 0.3}   # the importance of each
      alternatives:
        carry-on: {safety: programme.possibility, cost: 1, downtime: 1}
        second-brake: {safety: {triangle: [0.7, 0.8, 0.9]}, cost: 0.65, downtime: 0.5}
        new-hoist: {safety: 0.95, cost: 0.1, downtime: 0.2}
