# A data centre with four halls that share power, cooling and a network.
# Probabilities are for one month, and are illustrative. Try --top hall-1 or --top bus-a.
name: data-centre
top: outage

gates:
  # The site
  outage: {or: [hall-1, hall-2, hall-3, hall-4], label: Any data hall goes down}

  # Supply: two grid feeds, and four generators of which any two carry the load
  feed-a: {or: [feed-a-cable, feed-a-transformer, feed-a-breaker], label: Grid feed A is lost}
  feed-b: {or: [feed-b-cable, feed-b-transformer, feed-b-breaker], label: Grid feed B is lost}
  grid: {or: [grid-blackout, {and: [feed-a, feed-b]}], label: No grid power}
  fuel-pump-1: {or: [fuel-pump-1-motor, fuel-pump-1-filter], label: Fuel pump 1 is lost}
  fuel-pump-2: {or: [fuel-pump-2-motor, fuel-pump-2-filter], label: Fuel pump 2 is lost}
  fuel:
    label: No fuel reaches the generators
    or: [fuel-quality, fuel-level, {and: [fuel-pump-1, fuel-pump-2]}]
  generator-1:
    label: Generator 1 is lost
    or: [generator-1-start, generator-1-run, generator-1-battery, generator-1-governor,
      generator-1-radiator, generator-1-breaker, generator-1-service, fuel]
  generator-2:
    label: Generator 2 is lost
    or: [generator-2-start, generator-2-run, generator-2-battery, generator-2-governor,
      generator-2-radiator, generator-2-breaker, generator-2-service, fuel]
  generator-3:
    label: Generator 3 is lost
    or: [generator-3-start, generator-3-run, generator-3-battery, generator-3-governor,
      generator-3-radiator, generator-3-breaker, generator-3-service, fuel]
  generator-4:
    label: Generator 4 is lost
    or: [generator-4-start, generator-4-run, generator-4-battery, generator-4-governor,
      generator-4-radiator, generator-4-breaker, generator-4-service, fuel]
  generators:
    label: Three of four generators are lost
    atleast: 3
    of: [generator-1, generator-2, generator-3, generator-4]

  # Power path A
  bus-a:
    label: Bus A is dead
    or: [bus-a-short, bus-a-error, {and: [grid, {or: [generators, transfer-a-stuck,
      transfer-a-control]}]}]
  ups-a1: {or: [ups-a1-rectifier, ups-a1-inverter, ups-a1-battery, ups-a1-fan], label: UPS module A1 is lost}
  ups-a2: {or: [ups-a2-rectifier, ups-a2-inverter, ups-a2-battery, ups-a2-fan], label: UPS module A2 is lost}
  ups-a3: {or: [ups-a3-rectifier, ups-a3-inverter, ups-a3-battery, ups-a3-fan], label: UPS module A3 is lost}
  ups-a: {atleast: 2, of: [ups-a1, ups-a2, ups-a3], label: Two of three UPS modules on path A are lost}
  path-a: {or: [bus-a, {and: [ups-a, {or: [bypass-a-switch, grid]}]}], label: Path A gives no power}

  # Power path B
  bus-b:
    label: Bus B is dead
    or: [bus-b-short, bus-b-error, {and: [grid, {or: [generators, transfer-b-stuck,
      transfer-b-control]}]}]
  ups-b1: {or: [ups-b1-rectifier, ups-b1-inverter, ups-b1-battery, ups-b1-fan], label: UPS module B1 is lost}
  ups-b2: {or: [ups-b2-rectifier, ups-b2-inverter, ups-b2-battery, ups-b2-fan], label: UPS module B2 is lost}
  ups-b3: {or: [ups-b3-rectifier, ups-b3-inverter, ups-b3-battery, ups-b3-fan], label: UPS module B3 is lost}
  ups-b: {atleast: 2, of: [ups-b1, ups-b2, ups-b3], label: Two of three UPS modules on path B are lost}
  path-b: {or: [bus-b, {and: [ups-b, {or: [bypass-b-switch, grid]}]}], label: Path B gives no power}

  # Chilled water: any two of four chillers, and any one of three pumps
  chiller-1:
    label: Chiller 1 is lost
    or: [chiller-1-compressor, chiller-1-refrigerant, chiller-1-control, chiller-1-tower,
      chiller-1-condenser, chiller-1-service, bus-b]
  chiller-2:
    label: Chiller 2 is lost
    or: [chiller-2-compressor, chiller-2-refrigerant, chiller-2-control, chiller-2-tower,
      chiller-2-condenser, chiller-2-service, bus-a]
  chiller-3:
    label: Chiller 3 is lost
    or: [chiller-3-compressor, chiller-3-refrigerant, chiller-3-control, chiller-3-tower,
      chiller-3-condenser, chiller-3-service, bus-b]
  chiller-4:
    label: Chiller 4 is lost
    or: [chiller-4-compressor, chiller-4-refrigerant, chiller-4-control, chiller-4-tower,
      chiller-4-condenser, chiller-4-service, bus-a]
  chillers:
    label: Three of four chillers are lost
    atleast: 3
    of: [chiller-1, chiller-2, chiller-3, chiller-4]
  pump-1: {or: [pump-1-motor, pump-1-drive, pump-1-seal, pump-1-valve, bus-a], label: Water pump 1 is lost}
  pump-2: {or: [pump-2-motor, pump-2-drive, pump-2-seal, pump-2-valve, bus-b], label: Water pump 2 is lost}
  pump-3:
    label: Water pump 3 is lost
    or: [pump-3-motor, pump-3-drive, pump-3-seal, pump-3-valve, {and: [bus-a, bus-b]}]
  chilled-water: {or: [chillers, {and: [pump-1, pump-2, pump-3]}, water-burst], label: No chilled water}

  # Network
  router-a: {or: [router-a-hardware, router-a-software, router-a-fibre, path-a], label: Router A is lost}
  router-b: {or: [router-b-hardware, router-b-software, router-b-fibre, path-b], label: Router B is lost}
  network: {or: [{and: [router-a, router-b]}, network-change], label: The site is cut off}

  # Hall 1: either power path, either switch, and any three of five air handlers
  pdu-1a:
    label: Distribution unit 1A is lost
    or: [pdu-1a-breaker, pdu-1a-transformer, pdu-1a-busway, path-a]
  switch-1a: {or: [switch-1a-hardware, switch-1a-uplink, pdu-1a], label: Switch 1A is lost}
  pdu-1b:
    label: Distribution unit 1B is lost
    or: [pdu-1b-breaker, pdu-1b-transformer, pdu-1b-busway, path-b]
  switch-1b: {or: [switch-1b-hardware, switch-1b-uplink, pdu-1b], label: Switch 1B is lost}
  air-1a:
    label: Air handler 1A is lost
    or: [air-1a-fan, air-1a-valve, air-1a-filter, air-1a-control, air-1a-supply, {and: [bus-a, bus-b]}]
  air-1b:
    label: Air handler 1B is lost
    or: [air-1b-fan, air-1b-valve, air-1b-filter, air-1b-control, air-1b-supply, {and: [bus-a, bus-b]}]
  air-1c:
    label: Air handler 1C is lost
    or: [air-1c-fan, air-1c-valve, air-1c-filter, air-1c-control, air-1c-supply, {and: [bus-a, bus-b]}]
  air-1d:
    label: Air handler 1D is lost
    or: [air-1d-fan, air-1d-valve, air-1d-filter, air-1d-control, air-1d-supply, {and: [bus-a, bus-b]}]
  air-1e:
    label: Air handler 1E is lost
    or: [air-1e-fan, air-1e-valve, air-1e-filter, air-1e-control, air-1e-supply, {and: [bus-a, bus-b]}]
  air-1:
    label: Hall 1 loses three of five air handlers
    atleast: 3
    of: [air-1a, air-1b, air-1c, air-1d, air-1e]
  hall-1:
    label: Hall 1 goes down
    or: [{and: [switch-1a, switch-1b]}, air-1, chilled-water, network, hall-1-fire]

  # Hall 2: either power path, either switch, and any three of five air handlers
  pdu-2a:
    label: Distribution unit 2A is lost
    or: [pdu-2a-breaker, pdu-2a-transformer, pdu-2a-busway, path-a]
  switch-2a: {or: [switch-2a-hardware, switch-2a-uplink, pdu-2a], label: Switch 2A is lost}
  pdu-2b:
    label: Distribution unit 2B is lost
    or: [pdu-2b-breaker, pdu-2b-transformer, pdu-2b-busway, path-b]
  switch-2b: {or: [switch-2b-hardware, switch-2b-uplink, pdu-2b], label: Switch 2B is lost}
  air-2a:
    label: Air handler 2A is lost
    or: [air-2a-fan, air-2a-valve, air-2a-filter, air-2a-control, air-2a-supply, {and: [bus-a, bus-b]}]
  air-2b:
    label: Air handler 2B is lost
    or: [air-2b-fan, air-2b-valve, air-2b-filter, air-2b-control, air-2b-supply, {and: [bus-a, bus-b]}]
  air-2c:
    label: Air handler 2C is lost
    or: [air-2c-fan, air-2c-valve, air-2c-filter, air-2c-control, air-2c-supply, {and: [bus-a, bus-b]}]
  air-2d:
    label: Air handler 2D is lost
    or: [air-2d-fan, air-2d-valve, air-2d-filter, air-2d-control, air-2d-supply, {and: [bus-a, bus-b]}]
  air-2e:
    label: Air handler 2E is lost
    or: [air-2e-fan, air-2e-valve, air-2e-filter, air-2e-control, air-2e-supply, {and: [bus-a, bus-b]}]
  air-2:
    label: Hall 2 loses three of five air handlers
    atleast: 3
    of: [air-2a, air-2b, air-2c, air-2d, air-2e]
  hall-2:
    label: Hall 2 goes down
    or: [{and: [switch-2a, switch-2b]}, air-2, chilled-water, network, hall-2-fire]

  # Hall 3: either power path, either switch, and any three of five air handlers
  pdu-3a:
    label: Distribution unit 3A is lost
    or: [pdu-3a-breaker, pdu-3a-transformer, pdu-3a-busway, path-a]
  switch-3a: {or: [switch-3a-hardware, switch-3a-uplink, pdu-3a], label: Switch 3A is lost}
  pdu-3b:
    label: Distribution unit 3B is lost
    or: [pdu-3b-breaker, pdu-3b-transformer, pdu-3b-busway, path-b]
  switch-3b: {or: [switch-3b-hardware, switch-3b-uplink, pdu-3b], label: Switch 3B is lost}
  air-3a:
    label: Air handler 3A is lost
    or: [air-3a-fan, air-3a-valve, air-3a-filter, air-3a-control, air-3a-supply, {and: [bus-a, bus-b]}]
  air-3b:
    label: Air handler 3B is lost
    or: [air-3b-fan, air-3b-valve, air-3b-filter, air-3b-control, air-3b-supply, {and: [bus-a, bus-b]}]
  air-3c:
    label: Air handler 3C is lost
    or: [air-3c-fan, air-3c-valve, air-3c-filter, air-3c-control, air-3c-supply, {and: [bus-a, bus-b]}]
  air-3d:
    label: Air handler 3D is lost
    or: [air-3d-fan, air-3d-valve, air-3d-filter, air-3d-control, air-3d-supply, {and: [bus-a, bus-b]}]
  air-3e:
    label: Air handler 3E is lost
    or: [air-3e-fan, air-3e-valve, air-3e-filter, air-3e-control, air-3e-supply, {and: [bus-a, bus-b]}]
  air-3:
    label: Hall 3 loses three of five air handlers
    atleast: 3
    of: [air-3a, air-3b, air-3c, air-3d, air-3e]
  hall-3:
    label: Hall 3 goes down
    or: [{and: [switch-3a, switch-3b]}, air-3, chilled-water, network, hall-3-fire]

  # Hall 4: either power path, either switch, and any three of five air handlers
  pdu-4a:
    label: Distribution unit 4A is lost
    or: [pdu-4a-breaker, pdu-4a-transformer, pdu-4a-busway, path-a]
  switch-4a: {or: [switch-4a-hardware, switch-4a-uplink, pdu-4a], label: Switch 4A is lost}
  pdu-4b:
    label: Distribution unit 4B is lost
    or: [pdu-4b-breaker, pdu-4b-transformer, pdu-4b-busway, path-b]
  switch-4b: {or: [switch-4b-hardware, switch-4b-uplink, pdu-4b], label: Switch 4B is lost}
  air-4a:
    label: Air handler 4A is lost
    or: [air-4a-fan, air-4a-valve, air-4a-filter, air-4a-control, air-4a-supply, {and: [bus-a, bus-b]}]
  air-4b:
    label: Air handler 4B is lost
    or: [air-4b-fan, air-4b-valve, air-4b-filter, air-4b-control, air-4b-supply, {and: [bus-a, bus-b]}]
  air-4c:
    label: Air handler 4C is lost
    or: [air-4c-fan, air-4c-valve, air-4c-filter, air-4c-control, air-4c-supply, {and: [bus-a, bus-b]}]
  air-4d:
    label: Air handler 4D is lost
    or: [air-4d-fan, air-4d-valve, air-4d-filter, air-4d-control, air-4d-supply, {and: [bus-a, bus-b]}]
  air-4e:
    label: Air handler 4E is lost
    or: [air-4e-fan, air-4e-valve, air-4e-filter, air-4e-control, air-4e-supply, {and: [bus-a, bus-b]}]
  air-4:
    label: Hall 4 loses three of five air handlers
    atleast: 3
    of: [air-4a, air-4b, air-4c, air-4d, air-4e]
  hall-4:
    label: Hall 4 goes down
    or: [{and: [switch-4a, switch-4b]}, air-4, chilled-water, network, hall-4-fire]

events:
  # Supply: two grid feeds, and four generators of which any two carry the load
  feed-a-cable: {probability: 4e-3, label: Grid feed A has a cable fault}
  feed-a-transformer: {probability: 2e-3, label: Grid feed A loses its transformer}
  feed-a-breaker: {probability: 1e-3, label: Grid feed A trips}
  feed-b-cable: {probability: 4e-3, label: Grid feed B has a cable fault}
  feed-b-transformer: {probability: 2e-3, label: Grid feed B loses its transformer}
  feed-b-breaker: {probability: 1e-3, label: Grid feed B trips}
  grid-blackout: {probability: 0.02, label: The grid has a regional blackout}
  fuel-pump-1-motor: {probability: 5e-3, label: Fuel pump 1 fails to run}
  fuel-pump-1-filter: {probability: 3e-3, label: Fuel pump 1 is clogged}
  fuel-pump-2-motor: {probability: 5e-3, label: Fuel pump 2 fails to run}
  fuel-pump-2-filter: {probability: 3e-3, label: Fuel pump 2 is clogged}
  fuel-quality: {probability: 2e-4, label: The fuel is contaminated}
  fuel-level: {probability: 1e-4, label: The fuel runs out}
  generator-1-start: {probability: 0.01, label: Generator 1 fails to start}
  generator-1-run: {probability: 0.02, label: Generator 1 fails to run}
  generator-1-battery: {probability: 3e-3, label: Generator 1 has a flat battery}
  generator-1-governor: {probability: 2e-3, label: Generator 1 fails to synchronise}
  generator-1-radiator: {probability: 2e-3, label: Generator 1 overheats}
  generator-1-breaker: {probability: 1e-3, label: Generator 1 fails to connect}
  generator-1-service: {probability: 8e-3, label: Generator 1 is being serviced}
  generator-2-start: {probability: 0.01, label: Generator 2 fails to start}
  generator-2-run: {probability: 0.02, label: Generator 2 fails to run}
  generator-2-battery: {probability: 3e-3, label: Generator 2 has a flat battery}
  generator-2-governor: {probability: 2e-3, label: Generator 2 fails to synchronise}
  generator-2-radiator: {probability: 2e-3, label: Generator 2 overheats}
  generator-2-breaker: {probability: 1e-3, label: Generator 2 fails to connect}
  generator-2-service: {probability: 8e-3, label: Generator 2 is being serviced}
  generator-3-start: {probability: 0.01, label: Generator 3 fails to start}
  generator-3-run: {probability: 0.02, label: Generator 3 fails to run}
  generator-3-battery: {probability: 3e-3, label: Generator 3 has a flat battery}
  generator-3-governor: {probability: 2e-3, label: Generator 3 fails to synchronise}
  generator-3-radiator: {probability: 2e-3, label: Generator 3 overheats}
  generator-3-breaker: {probability: 1e-3, label: Generator 3 fails to connect}
  generator-3-service: {probability: 8e-3, label: Generator 3 is being serviced}
  generator-4-start: {probability: 0.01, label: Generator 4 fails to start}
  generator-4-run: {probability: 0.02, label: Generator 4 fails to run}
  generator-4-battery: {probability: 3e-3, label: Generator 4 has a flat battery}
  generator-4-governor: {probability: 2e-3, label: Generator 4 fails to synchronise}
  generator-4-radiator: {probability: 2e-3, label: Generator 4 overheats}
  generator-4-breaker: {probability: 1e-3, label: Generator 4 fails to connect}
  generator-4-service: {probability: 8e-3, label: Generator 4 is being serviced}

  # Power path A
  transfer-a-stuck: {probability: 2e-3, label: Transfer switch A sticks}
  transfer-a-control: {probability: 1e-3, label: Transfer switch A gets no command}
  bus-a-short: {probability: 2e-4, label: Bus A has a short circuit}
  bus-a-error: {probability: 5e-4, label: Bus A is switched off in error}
  ups-a1-rectifier: {probability: 4e-3, label: UPS module A1 loses its rectifier}
  ups-a1-inverter: {probability: 5e-3, label: UPS module A1 loses its inverter}
  ups-a1-battery: {probability: 8e-3, label: UPS module A1 has a weak battery}
  ups-a1-fan: {probability: 2e-3, label: UPS module A1 overheats}
  ups-a2-rectifier: {probability: 4e-3, label: UPS module A2 loses its rectifier}
  ups-a2-inverter: {probability: 5e-3, label: UPS module A2 loses its inverter}
  ups-a2-battery: {probability: 8e-3, label: UPS module A2 has a weak battery}
  ups-a2-fan: {probability: 2e-3, label: UPS module A2 overheats}
  ups-a3-rectifier: {probability: 4e-3, label: UPS module A3 loses its rectifier}
  ups-a3-inverter: {probability: 5e-3, label: UPS module A3 loses its inverter}
  ups-a3-battery: {probability: 8e-3, label: UPS module A3 has a weak battery}
  ups-a3-fan: {probability: 2e-3, label: UPS module A3 overheats}
  bypass-a-switch: {probability: 5e-3, label: Static bypass A fails to close}

  # Power path B
  transfer-b-stuck: {probability: 2e-3, label: Transfer switch B sticks}
  transfer-b-control: {probability: 1e-3, label: Transfer switch B gets no command}
  bus-b-short: {probability: 2e-4, label: Bus B has a short circuit}
  bus-b-error: {probability: 5e-4, label: Bus B is switched off in error}
  ups-b1-rectifier: {probability: 4e-3, label: UPS module B1 loses its rectifier}
  ups-b1-inverter: {probability: 5e-3, label: UPS module B1 loses its inverter}
  ups-b1-battery: {probability: 8e-3, label: UPS module B1 has a weak battery}
  ups-b1-fan: {probability: 2e-3, label: UPS module B1 overheats}
  ups-b2-rectifier: {probability: 4e-3, label: UPS module B2 loses its rectifier}
  ups-b2-inverter: {probability: 5e-3, label: UPS module B2 loses its inverter}
  ups-b2-battery: {probability: 8e-3, label: UPS module B2 has a weak battery}
  ups-b2-fan: {probability: 2e-3, label: UPS module B2 overheats}
  ups-b3-rectifier: {probability: 4e-3, label: UPS module B3 loses its rectifier}
  ups-b3-inverter: {probability: 5e-3, label: UPS module B3 loses its inverter}
  ups-b3-battery: {probability: 8e-3, label: UPS module B3 has a weak battery}
  ups-b3-fan: {probability: 2e-3, label: UPS module B3 overheats}
  bypass-b-switch: {probability: 5e-3, label: Static bypass B fails to close}

  # Chilled water: any two of four chillers, and any one of three pumps
  chiller-1-compressor: {probability: 0.01, label: Chiller 1 loses its compressor}
  chiller-1-refrigerant: {probability: 4e-3, label: Chiller 1 leaks refrigerant}
  chiller-1-control: {probability: 3e-3, label: Chiller 1 locks out}
  chiller-1-tower: {probability: 6e-3, label: Chiller 1 loses its tower fan}
  chiller-1-condenser: {probability: 4e-3, label: Chiller 1 loses condenser flow}
  chiller-1-service: {probability: 0.01, label: Chiller 1 is being serviced}
  chiller-2-compressor: {probability: 0.01, label: Chiller 2 loses its compressor}
  chiller-2-refrigerant: {probability: 4e-3, label: Chiller 2 leaks refrigerant}
  chiller-2-control: {probability: 3e-3, label: Chiller 2 locks out}
  chiller-2-tower: {probability: 6e-3, label: Chiller 2 loses its tower fan}
  chiller-2-condenser: {probability: 4e-3, label: Chiller 2 loses condenser flow}
  chiller-2-service: {probability: 0.01, label: Chiller 2 is being serviced}
  chiller-3-compressor: {probability: 0.01, label: Chiller 3 loses its compressor}
  chiller-3-refrigerant: {probability: 4e-3, label: Chiller 3 leaks refrigerant}
  chiller-3-control: {probability: 3e-3, label: Chiller 3 locks out}
  chiller-3-tower: {probability: 6e-3, label: Chiller 3 loses its tower fan}
  chiller-3-condenser: {probability: 4e-3, label: Chiller 3 loses condenser flow}
  chiller-3-service: {probability: 0.01, label: Chiller 3 is being serviced}
  chiller-4-compressor: {probability: 0.01, label: Chiller 4 loses its compressor}
  chiller-4-refrigerant: {probability: 4e-3, label: Chiller 4 leaks refrigerant}
  chiller-4-control: {probability: 3e-3, label: Chiller 4 locks out}
  chiller-4-tower: {probability: 6e-3, label: Chiller 4 loses its tower fan}
  chiller-4-condenser: {probability: 4e-3, label: Chiller 4 loses condenser flow}
  chiller-4-service: {probability: 0.01, label: Chiller 4 is being serviced}
  pump-1-motor: {probability: 6e-3, label: Water pump 1 fails to run}
  pump-1-drive: {probability: 4e-3, label: Water pump 1 loses its drive}
  pump-1-seal: {probability: 2e-3, label: Water pump 1 leaks}
  pump-1-valve: {probability: 1e-3, label: Water pump 1 is valved off}
  pump-2-motor: {probability: 6e-3, label: Water pump 2 fails to run}
  pump-2-drive: {probability: 4e-3, label: Water pump 2 loses its drive}
  pump-2-seal: {probability: 2e-3, label: Water pump 2 leaks}
  pump-2-valve: {probability: 1e-3, label: Water pump 2 is valved off}
  pump-3-motor: {probability: 6e-3, label: Water pump 3 fails to run}
  pump-3-drive: {probability: 4e-3, label: Water pump 3 loses its drive}
  pump-3-seal: {probability: 2e-3, label: Water pump 3 leaks}
  pump-3-valve: {probability: 1e-3, label: Water pump 3 is valved off}
  water-burst: {probability: 2e-5, label: The water loop bursts}

  # Network
  router-a-hardware: {probability: 3e-3, label: Router A fails}
  router-a-software: {probability: 5e-3, label: Router A crashes}
  router-a-fibre: {probability: 8e-3, label: Router A loses its fibre}
  router-b-hardware: {probability: 3e-3, label: Router B fails}
  router-b-software: {probability: 5e-3, label: Router B crashes}
  router-b-fibre: {probability: 8e-3, label: Router B loses its fibre}
  network-change: {probability: 3e-5, label: The network is misconfigured}

  # Hall 1: either power path, either switch, and any three of five air handlers
  pdu-1a-breaker: {probability: 1e-3, label: Distribution unit 1A trips}
  pdu-1a-transformer: {probability: 5e-4, label: Distribution unit 1A burns out}
  pdu-1a-busway: {probability: 3e-4, label: Distribution unit 1A loses its busway}
  switch-1a-hardware: {probability: 2e-3, label: Switch 1A fails}
  switch-1a-uplink: {probability: 1e-3, label: Switch 1A loses its uplink}
  pdu-1b-breaker: {probability: 1e-3, label: Distribution unit 1B trips}
  pdu-1b-transformer: {probability: 5e-4, label: Distribution unit 1B burns out}
  pdu-1b-busway: {probability: 3e-4, label: Distribution unit 1B loses its busway}
  switch-1b-hardware: {probability: 2e-3, label: Switch 1B fails}
  switch-1b-uplink: {probability: 1e-3, label: Switch 1B loses its uplink}
  air-1a-fan: {probability: 8e-3, label: Air handler 1A loses its fan}
  air-1a-valve: {probability: 3e-3, label: Air handler 1A has a stuck valve}
  air-1a-filter: {probability: 2e-3, label: Air handler 1A is clogged}
  air-1a-control: {probability: 2e-3, label: Air handler 1A loses its controller}
  air-1a-supply: {probability: 1e-3, label: Air handler 1A fails to change supply}
  air-1b-fan: {probability: 8e-3, label: Air handler 1B loses its fan}
  air-1b-valve: {probability: 3e-3, label: Air handler 1B has a stuck valve}
  air-1b-filter: {probability: 2e-3, label: Air handler 1B is clogged}
  air-1b-control: {probability: 2e-3, label: Air handler 1B loses its controller}
  air-1b-supply: {probability: 1e-3, label: Air handler 1B fails to change supply}
  air-1c-fan: {probability: 8e-3, label: Air handler 1C loses its fan}
  air-1c-valve: {probability: 3e-3, label: Air handler 1C has a stuck valve}
  air-1c-filter: {probability: 2e-3, label: Air handler 1C is clogged}
  air-1c-control: {probability: 2e-3, label: Air handler 1C loses its controller}
  air-1c-supply: {probability: 1e-3, label: Air handler 1C fails to change supply}
  air-1d-fan: {probability: 8e-3, label: Air handler 1D loses its fan}
  air-1d-valve: {probability: 3e-3, label: Air handler 1D has a stuck valve}
  air-1d-filter: {probability: 2e-3, label: Air handler 1D is clogged}
  air-1d-control: {probability: 2e-3, label: Air handler 1D loses its controller}
  air-1d-supply: {probability: 1e-3, label: Air handler 1D fails to change supply}
  air-1e-fan: {probability: 8e-3, label: Air handler 1E loses its fan}
  air-1e-valve: {probability: 3e-3, label: Air handler 1E has a stuck valve}
  air-1e-filter: {probability: 2e-3, label: Air handler 1E is clogged}
  air-1e-control: {probability: 2e-3, label: Air handler 1E loses its controller}
  air-1e-supply: {probability: 1e-3, label: Air handler 1E fails to change supply}
  hall-1-fire: {probability: 1e-5, label: Hall 1 has a fire}

  # Hall 2: either power path, either switch, and any three of five air handlers
  pdu-2a-breaker: {probability: 1e-3, label: Distribution unit 2A trips}
  pdu-2a-transformer: {probability: 5e-4, label: Distribution unit 2A burns out}
  pdu-2a-busway: {probability: 3e-4, label: Distribution unit 2A loses its busway}
  switch-2a-hardware: {probability: 2e-3, label: Switch 2A fails}
  switch-2a-uplink: {probability: 1e-3, label: Switch 2A loses its uplink}
  pdu-2b-breaker: {probability: 1e-3, label: Distribution unit 2B trips}
  pdu-2b-transformer: {probability: 5e-4, label: Distribution unit 2B burns out}
  pdu-2b-busway: {probability: 3e-4, label: Distribution unit 2B loses its busway}
  switch-2b-hardware: {probability: 2e-3, label: Switch 2B fails}
  switch-2b-uplink: {probability: 1e-3, label: Switch 2B loses its uplink}
  air-2a-fan: {probability: 8e-3, label: Air handler 2A loses its fan}
  air-2a-valve: {probability: 3e-3, label: Air handler 2A has a stuck valve}
  air-2a-filter: {probability: 2e-3, label: Air handler 2A is clogged}
  air-2a-control: {probability: 2e-3, label: Air handler 2A loses its controller}
  air-2a-supply: {probability: 1e-3, label: Air handler 2A fails to change supply}
  air-2b-fan: {probability: 8e-3, label: Air handler 2B loses its fan}
  air-2b-valve: {probability: 3e-3, label: Air handler 2B has a stuck valve}
  air-2b-filter: {probability: 2e-3, label: Air handler 2B is clogged}
  air-2b-control: {probability: 2e-3, label: Air handler 2B loses its controller}
  air-2b-supply: {probability: 1e-3, label: Air handler 2B fails to change supply}
  air-2c-fan: {probability: 8e-3, label: Air handler 2C loses its fan}
  air-2c-valve: {probability: 3e-3, label: Air handler 2C has a stuck valve}
  air-2c-filter: {probability: 2e-3, label: Air handler 2C is clogged}
  air-2c-control: {probability: 2e-3, label: Air handler 2C loses its controller}
  air-2c-supply: {probability: 1e-3, label: Air handler 2C fails to change supply}
  air-2d-fan: {probability: 8e-3, label: Air handler 2D loses its fan}
  air-2d-valve: {probability: 3e-3, label: Air handler 2D has a stuck valve}
  air-2d-filter: {probability: 2e-3, label: Air handler 2D is clogged}
  air-2d-control: {probability: 2e-3, label: Air handler 2D loses its controller}
  air-2d-supply: {probability: 1e-3, label: Air handler 2D fails to change supply}
  air-2e-fan: {probability: 8e-3, label: Air handler 2E loses its fan}
  air-2e-valve: {probability: 3e-3, label: Air handler 2E has a stuck valve}
  air-2e-filter: {probability: 2e-3, label: Air handler 2E is clogged}
  air-2e-control: {probability: 2e-3, label: Air handler 2E loses its controller}
  air-2e-supply: {probability: 1e-3, label: Air handler 2E fails to change supply}
  hall-2-fire: {probability: 1e-5, label: Hall 2 has a fire}

  # Hall 3: either power path, either switch, and any three of five air handlers
  pdu-3a-breaker: {probability: 1e-3, label: Distribution unit 3A trips}
  pdu-3a-transformer: {probability: 5e-4, label: Distribution unit 3A burns out}
  pdu-3a-busway: {probability: 3e-4, label: Distribution unit 3A loses its busway}
  switch-3a-hardware: {probability: 2e-3, label: Switch 3A fails}
  switch-3a-uplink: {probability: 1e-3, label: Switch 3A loses its uplink}
  pdu-3b-breaker: {probability: 1e-3, label: Distribution unit 3B trips}
  pdu-3b-transformer: {probability: 5e-4, label: Distribution unit 3B burns out}
  pdu-3b-busway: {probability: 3e-4, label: Distribution unit 3B loses its busway}
  switch-3b-hardware: {probability: 2e-3, label: Switch 3B fails}
  switch-3b-uplink: {probability: 1e-3, label: Switch 3B loses its uplink}
  air-3a-fan: {probability: 8e-3, label: Air handler 3A loses its fan}
  air-3a-valve: {probability: 3e-3, label: Air handler 3A has a stuck valve}
  air-3a-filter: {probability: 2e-3, label: Air handler 3A is clogged}
  air-3a-control: {probability: 2e-3, label: Air handler 3A loses its controller}
  air-3a-supply: {probability: 1e-3, label: Air handler 3A fails to change supply}
  air-3b-fan: {probability: 8e-3, label: Air handler 3B loses its fan}
  air-3b-valve: {probability: 3e-3, label: Air handler 3B has a stuck valve}
  air-3b-filter: {probability: 2e-3, label: Air handler 3B is clogged}
  air-3b-control: {probability: 2e-3, label: Air handler 3B loses its controller}
  air-3b-supply: {probability: 1e-3, label: Air handler 3B fails to change supply}
  air-3c-fan: {probability: 8e-3, label: Air handler 3C loses its fan}
  air-3c-valve: {probability: 3e-3, label: Air handler 3C has a stuck valve}
  air-3c-filter: {probability: 2e-3, label: Air handler 3C is clogged}
  air-3c-control: {probability: 2e-3, label: Air handler 3C loses its controller}
  air-3c-supply: {probability: 1e-3, label: Air handler 3C fails to change supply}
  air-3d-fan: {probability: 8e-3, label: Air handler 3D loses its fan}
  air-3d-valve: {probability: 3e-3, label: Air handler 3D has a stuck valve}
  air-3d-filter: {probability: 2e-3, label: Air handler 3D is clogged}
  air-3d-control: {probability: 2e-3, label: Air handler 3D loses its controller}
  air-3d-supply: {probability: 1e-3, label: Air handler 3D fails to change supply}
  air-3e-fan: {probability: 8e-3, label: Air handler 3E loses its fan}
  air-3e-valve: {probability: 3e-3, label: Air handler 3E has a stuck valve}
  air-3e-filter: {probability: 2e-3, label: Air handler 3E is clogged}
  air-3e-control: {probability: 2e-3, label: Air handler 3E loses its controller}
  air-3e-supply: {probability: 1e-3, label: Air handler 3E fails to change supply}
  hall-3-fire: {probability: 1e-5, label: Hall 3 has a fire}

  # Hall 4: either power path, either switch, and any three of five air handlers
  pdu-4a-breaker: {probability: 1e-3, label: Distribution unit 4A trips}
  pdu-4a-transformer: {probability: 5e-4, label: Distribution unit 4A burns out}
  pdu-4a-busway: {probability: 3e-4, label: Distribution unit 4A loses its busway}
  switch-4a-hardware: {probability: 2e-3, label: Switch 4A fails}
  switch-4a-uplink: {probability: 1e-3, label: Switch 4A loses its uplink}
  pdu-4b-breaker: {probability: 1e-3, label: Distribution unit 4B trips}
  pdu-4b-transformer: {probability: 5e-4, label: Distribution unit 4B burns out}
  pdu-4b-busway: {probability: 3e-4, label: Distribution unit 4B loses its busway}
  switch-4b-hardware: {probability: 2e-3, label: Switch 4B fails}
  switch-4b-uplink: {probability: 1e-3, label: Switch 4B loses its uplink}
  air-4a-fan: {probability: 8e-3, label: Air handler 4A loses its fan}
  air-4a-valve: {probability: 3e-3, label: Air handler 4A has a stuck valve}
  air-4a-filter: {probability: 2e-3, label: Air handler 4A is clogged}
  air-4a-control: {probability: 2e-3, label: Air handler 4A loses its controller}
  air-4a-supply: {probability: 1e-3, label: Air handler 4A fails to change supply}
  air-4b-fan: {probability: 8e-3, label: Air handler 4B loses its fan}
  air-4b-valve: {probability: 3e-3, label: Air handler 4B has a stuck valve}
  air-4b-filter: {probability: 2e-3, label: Air handler 4B is clogged}
  air-4b-control: {probability: 2e-3, label: Air handler 4B loses its controller}
  air-4b-supply: {probability: 1e-3, label: Air handler 4B fails to change supply}
  air-4c-fan: {probability: 8e-3, label: Air handler 4C loses its fan}
  air-4c-valve: {probability: 3e-3, label: Air handler 4C has a stuck valve}
  air-4c-filter: {probability: 2e-3, label: Air handler 4C is clogged}
  air-4c-control: {probability: 2e-3, label: Air handler 4C loses its controller}
  air-4c-supply: {probability: 1e-3, label: Air handler 4C fails to change supply}
  air-4d-fan: {probability: 8e-3, label: Air handler 4D loses its fan}
  air-4d-valve: {probability: 3e-3, label: Air handler 4D has a stuck valve}
  air-4d-filter: {probability: 2e-3, label: Air handler 4D is clogged}
  air-4d-control: {probability: 2e-3, label: Air handler 4D loses its controller}
  air-4d-supply: {probability: 1e-3, label: Air handler 4D fails to change supply}
  air-4e-fan: {probability: 8e-3, label: Air handler 4E loses its fan}
  air-4e-valve: {probability: 3e-3, label: Air handler 4E has a stuck valve}
  air-4e-filter: {probability: 2e-3, label: Air handler 4E is clogged}
  air-4e-control: {probability: 2e-3, label: Air handler 4E loses its controller}
  air-4e-supply: {probability: 1e-3, label: Air handler 4E fails to change supply}
  hall-4-fire: {probability: 1e-5, label: Hall 4 has a fire}
