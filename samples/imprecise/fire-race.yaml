# For `ftq assess`: in a fire, the firing capacitor (the weak link) must fail before the switch that
# isolates it (the strong link) does. The figures are illustrative.
name: fire-race
assess:
  capacitor:
    label: The temperature at which the capacitor can no longer hold a charge
    unit: °C
    value: {triangle: [220, 280, 380]}

  any-fire:
    label: A fire of any heat
    unit: °C
    contest:
      races: &races   # one for each way in which the heat may come
        engulfed: {weak-link: capacitor, strong-link: {trapezoid: [450, 520, 600, 700]}}
        switch-side: {weak-link: capacitor, strong-link: {triangle: [320, 420, 520]}}

  store-fire:
    label: A fire in the store, which sprinklers hold down
    unit: °C
    contest:
      races: *races
      stress: {trapezoid: [100, 150, 200, 340]}
