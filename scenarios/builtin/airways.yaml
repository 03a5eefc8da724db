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
