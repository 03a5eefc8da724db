description: Airliners that turn, climb and change speed under one secondary radar
duration: 400
radars:
  - id: radar
    lat: 47.45
    lon: 8.56
    height: 50
    period: 4
    max_range: 150000
    sigma_range: 70
    sigma_bearing: 0.08
    pd: 0.97
    measures: [altitude]
traffic:
  - {count: 25, radius: 90000, altitude: [2500, 12000], lifetime: 900}
expect:
  gospa: {max: 175}
  completeness: {min: 98.5}
  idf1: {min: 98}
  switches: {max: 1}
  false_tracks: {max: 0}
  time_to_confirm: {max: 9}
  position_straight: {max: 75}
  position_turn: {max: 120}
  speed_straight: {max: 2.2}
  heading_straight: {max: 1.5}
  heading_turn: {max: 7.5}
  altitude: {max: 5}
  nees: {min: 0.7, max: 1.3}
  nis: {min: 1.6, max: 2.4}
  turn_auc: {min: 0.9}
  manoeuvre_delay: {max: 22}
  radar.warning: {max: 0}
