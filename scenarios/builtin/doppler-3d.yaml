description: A primary radar's range rate sharpens speed, and its elevation gives height
duration: 300
radars:
  - id: radar
    lat: 47.45
    lon: 8.56
    height: 50
    max_range: 100000
    sigma_range: 100
    sigma_bearing: 0.1
    sigma_elevation: 0.2
    sigma_range_rate: 1
    false_plots: 5
    measures: [elevation, range_rate]
traffic:
  - {count: 20, radius: 45000, altitude: [1000, 12000], silent: true}
expect:
  gospa: {max: 80}
  idf1: {min: 98.5}
  speed: {max: 3}
  heading_straight: {max: 0.6}
  heading_turn: {max: 4}
  altitude: {max: 110}
  turn_auc: {min: 0.97}
