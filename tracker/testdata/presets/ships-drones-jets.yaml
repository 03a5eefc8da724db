description: Ships, drones and jets in one picture
duration: 240
runs: 3
radars:
  - {height: 30, period: 2, max_range: 60000, sigma_range: 10, sigma_bearing: 0.1, pd: 0.95, false_plots: 10, measures: [altitude]}
flights:
  - id: drone
    every: 60
    at: [1500, 2000]
    speed: 0
    altitude: 100
    legs:
      - {for: 15}
      - {speed: 20, accel: 5, for: 15}
      - {turn: 120, turn_rate: 20, for: 15}
      - {speed: 0, accel: 5, for: 15}
      - {speed: 15, accel: 4}
      - {turn: -270, turn_rate: 25, for: 40}
traffic:
  - {count: 8, kind: surface, speed: [1, 14], radius: 7000}
  - {count: 4, kind: civil, radius: 30000}
  - {count: 4, kind: agile, radius: 30000}
tracker: {targets: mixed}
alternatives:
  - {name: civil, tracker: {targets: civil}}
  - {name: agile, tracker: {targets: agile}}
scoring: {cutoff: 500}
expect:
  held: {min: 97.5}
  idf1: {of: mean, min: 97.5}
  position: {beats: [civil, agile]}
  speed_straight: {beats: [agile]}
