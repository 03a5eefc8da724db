description: The tracker is told errors ten times too large and no period, and learns the truth
duration: 400
radars:
  - id: radar
    lat: 47.45
    lon: 8.56
    height: 50
    period: 4.8
    sigma_range: 8
    sigma_bearing: 0.012
    told: {period: 0, max_range: 0, sigma_range: 80, sigma_bearing: 0.12}
traffic:
  - {count: 25, radius: 80000}
alternatives:
  - name: uncalibrated
    tracker: {self_calibrate: false}
expect:
  gospa: {max: 33, beats: [uncalibrated]}
  idf1: {min: 98.5}
  position: {max: 17, beats: [uncalibrated]}
  nees: {min: 0.4, max: 1.5}
  radar.period: {min: 4.79, max: 4.81}
  radar.sigma_range: {min: 7, max: 9.5}
  radar.sigma_bearing: {min: 0.01, max: 0.015}
