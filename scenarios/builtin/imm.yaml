description: The bank of three modes against each model alone, on the same plots
duration: 500
radars:
  - id: radar
    lat: 47.45
    lon: 8.56
    height: 50
    sigma_range: 50
    sigma_bearing: 0.06
traffic:
  - {count: 12, radius: 70000}
# A model on its own needs enough noise to live through the manoeuvres that it
# does not describe. Each has about the noise that gives its least position error.
alternatives:
  - name: cv
    tracker: {modes: [{model: cv, noise: 40}]}
  - name: ca
    tracker: {modes: [{model: ca, noise: 20, drift: 0.05}]}
  - name: ct
    tracker: {modes: [{model: ct, noise: 2, drift: 0.1}]}
expect:
  gospa: {beats: [cv, ca, ct]}
  position: {max: 62, beats: [cv, ca, ct]}
  position_straight: {beats: [cv, ca, ct]}
  speed: {beats: [cv, ca, ct]}
  speed_straight: {max: 2, beats: [cv, ca, ct]}
  heading: {beats: [cv, ca, ct]}
  heading_turn: {beats: [cv, ca]}
  turn_auc: {min: 0.92}
