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
