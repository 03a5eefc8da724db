description: Errors with heavy tails, and one plot in thirty far off, neither break nor bend a track
duration: 400
radars:
  - id: radar
    lat: 47.45
    lon: 8.56
    height: 50
    sigma_range: 25
    sigma_bearing: 0.03
    tails: 5
    wild: {share: 0.03, size: 15}
    false_plots: 1
traffic:
  - {count: 20, radius: 80000}
expect:
  tracks: {max: 20}
  held: {min: 98.5}
  switches: {max: 0}
  position: {max: 52}
  position_straight: {max: 36}
  speed_straight: {max: 1.5}
  heading_straight: {max: 0.9}
