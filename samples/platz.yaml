# The example of O. Platz (1982), section 3, which gives the tree by its ten minimal cut sets.
# The cut sets share events, so the bounds on the top's probability differ visibly.
name: platz
gates:
  top:
    label: Any of the ten cut sets occurs
    or:
      - and: [e1, e11]
      - and: [e2, e6]
      - and: [e2, e8]
      - and: [e2, e12]
      - and: [e3, e4]
      - and: [e5, e10]
      - and: [e2, e5, e11]
      - and: [e3, e5, e11]
      - and: [e5, e7, e11]
      - and: [e5, e8, e9, e12]
events:
  e1: 0.1
  e2: 0.1
  e3: 0.1
  e4: 0.1
  e5: 0.1
  e6: 0.1
  e7: 0.1
  e8: 0.1
  e9: 0.1
  e10: 0.1
  e11: 0.1
  e12: 0.1
