description: Aircraft that pull up to 7 g, with the agile preset
duration: 200
radars:
  - id: radar
    lat: 47.45
    lon: 8.56
    height: 50
    period: 2
    sigma_range: 30
    sigma_bearing: 0.1
    pd: 0.95
    false_plots: 8
traffic:
  - {count: 15, kind: agile, radius: 70000}
tracker:
  targets: agile
alternatives:
  - name: civil
    tracker: {targets: civil}
expect:
  gospa: {max: 125, beats: [civil]}
  completeness: {min: 99}
  idf1: {min: 98.5}
  switches: {max: 1}
  position_straight: {max: 55}
  position_turn: {max: 110, beats: [civil]}
  heading_turn: {max: 14, beats: [civil]}
  turn_auc: {min: 0.88}
