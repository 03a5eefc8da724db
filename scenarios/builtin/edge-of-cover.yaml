description: Tracks live through the gaps where detection fades at the edge of cover
duration: 400
radars:
  - id: radar
    lat: 47.45
    lon: 8.56
    height: 50
    max_range: 100000
    pd: 0.95
    fade: 20000
    false_plots: 2
flights:
  - {id: along, at: [-30000, 81500], heading: 70, speed: 180, legs: [{turn: 48, turn_rate: 0.119}]}
  - {id: grazing, at: [79000, -40000], heading: 0, speed: 200}
  - {id: skirting, at: [-87000, 35000], heading: 178, speed: 170}
  - {id: out-and-back, at: [0, -58000], heading: 180, speed: 200, legs: [{for: 120}, {turn: 180, for: 150}]}
  - {id: inbound, at: [75000, 75000], heading: 225, speed: 220}
  - {id: outbound, at: [-45000, -45000], heading: 225, speed: 220}
