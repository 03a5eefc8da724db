description: A radar far noisier than its data sheet forms no tracks, and its health says so
duration: 200
runs: 3
radars:
  - id: radar
    lat: 47.45
    lon: 8.56
    height: 50
    sigma_range: 3000
    sigma_bearing: 4
    told: {sigma_range: 10, sigma_bearing: 0.01}
traffic:
  - {count: 12, radius: 100000}
expect:
  held: {max: 10}
  radar.warning: {min: 1}
