gates:
  no-flow: {and: [{or: [pump-a, service-a, plant.out]}, {or: [pump b, service-b]}]}
events:
  pump-a: {rate: 1e-5}
  pump b: 0.02
  service-a: 0.1
  service-b: 0.1
  restart: 0.2
  "false": 0.3
  plant.out: {state: false, in: plant, private: true}
substitutions:
  one at a time:
    type: delete-terms
    hypothesis: {atleast: 2, of: [service-a, service-b]}
    target: false
    label: One train stays in service
  recovery: {type: recovery-rule, hypothesis: {and: [pump-a, pump b]}, target: restart}
  exchange: {hypothesis: {and: [service-a, pump b]}, source: pump b, target: "false"}
alignments:
  operation:
    label: A year
    phases:
      normal: 0.75
      in service: {time-fraction: 0.25, set-house-event: {plant.out: true}, attributes: {crew: night}}
