# Every key of the format. A file like this must load, and mean the same, for good.
name: every key
description: Uses every key of the format
seed: 7
start: 2026-03-01T06:00:00Z
duration: 120
runs: 2

radars:
  - id: north
    lat: 52.3
    lon: 4.76
    height: 20
    period: 5
    frame: false
    measures: [altitude, elevation, range_rate, squawk, address, callsign]
    min_range: 500
    max_range: 90000
    min_elevation: -0.5
    max_elevation: 60
    blind: [{bearing: [200, 205], range: [30000, 90000]}]
    outages: [{from: 100, until: 106}]
    pd: 0.95
    fade: 5000
    resolution: {range: 150, bearing: 1.2}
    sigma_range: 40
    sigma_bearing: 0.06
    sigma_elevation: 0.3
    sigma_range_rate: 2
    tails: 8
    wild: {share: 0.01, size: 12}
    split: {share: 0.02, size: 4}
    garble: 0.01
    range_bias: 30
    bearing_bias: 0.02
    false_plots: 2
    clutter:
      - {at: [20000, -20000], radius: 5000, false_plots: 4, drift: [8, 2], from: 10, until: 50, every: 60}
    delay: 0.2
    jitter: 0.1
    told:
      period: 0
      max_range: 100000
      sigma_range: 60
      sigma_bearing: 0.08
      sigma_elevation: 0.4
      sigma_range_rate: 3
      range_bias: 25
      bearing_bias: 0.01
      pd: 0.9
      false_plots: 3

flights:
  - id: shuttle
    callsign: ABC123
    squawk: "0421"
    address: 48c0de
    silent: false
    from: -10
    until: 400
    every: 90
    at: [-30000, 10000]
    heading: 80
    speed: 150
    altitude: 2500
    legs:
      - {squawk: "7700", altitude: 3000, climb_rate: 8, for: 30}
      - {speed: 160, accel: 1}
      - {turn: -45, turn_rate: 2}
      - {to: [-10000, 22000], g: 0.5}
      - {hold: 1}

traffic:
  - {count: 3, kind: civil, at: [10000, 10000], radius: 30000, speed: [60, 90], altitude: [600, 1500], lifetime: 300, squawk: "7000", silent: false}

trajectories:
  - {file: flights.csv, from: 5, altitude_unit: ft, altitude: 1200}

tracker:
  targets: civil
  filter: ukf
alternatives:
  - name: steady
    tracker: {modes: [{model: cv, noise: 500}]}

scoring: {cutoff: 800, interval: 4, settle: 20, turn: 1.5, calm: 0.3}
expect:
  completeness: {min: 50, max: 100}
  heading_straight: {beats: [steady]}
  north.period: {min: 4.9, max: 5.1}
