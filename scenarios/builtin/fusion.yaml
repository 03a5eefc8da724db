description: Three radars with different periods and untold biases give one track for each aircraft
duration: 400
radars:
  - id: west
    lat: 47.45
    lon: 8.56
    height: 50
    measures: [altitude]
  - id: east
    lat: 47.8
    lon: 10.1
    height: 700
    period: 5
    max_range: 220000
    range_bias: 300
    bearing_bias: -0.25
    delay: 0.3
    measures: [altitude]
  - id: south
    lat: 46.3
    lon: 8.3
    height: 2000
    period: 10
    max_range: 280000
    range_bias: -400
    bearing_bias: 0.15
    delay: 1.2
    measures: [altitude]
traffic:
  - {count: 20, radius: 100000, altitude: [3000, 12000]}
alternatives:
  - name: biased
    tracker: {estimate_bias: false}
