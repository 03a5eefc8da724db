package tracker

import (
	"fmt"

	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
)

// tolerance is the share by which a stated range may be off without a warning.
const tolerance = 0.2

// diagnose says what looks wrong with a sensor, most telling signs first.
func (e *engine) diagnose(s *sensor.Sensor, learned *calibrate.Summary) string {
	switch wrongPeriod := periodWarning(s); {
	case s.Spec.OutOfService:
		return ""
	case s.NoGo:
		return noGoWarning
	case s.OutOfStep():
		return "its plots are out of step with the picture and are refused: check its clock, or raise max_delay"
	case s.ClockError() != 0:
		return fmt.Sprintf("its clock is off by %+.1f s, which is being corrected roughly: set it right", s.ClockError())
	case s.PoseStale():
		return "it moves, and its pose is stale, so its plots are refused: check the feed of poses and its clock"
	case learned.Jammed:
		return "in a part of its cover the false plots are too dense for a new target to be found: check for jamming, or raise its threshold"
	case learned.Barren && wrongPeriod != "":
		return "plots arrive but no track forms: " + wrongPeriod
	case learned.Barren:
		return "plots arrive but no track forms: " + e.likelyCause(s)
	case wrongPeriod != "" && learned.Busy:
		return wrongPeriod
	case s.Spec.MaxRange > 0 && s.Farthest() > (1+tolerance)*s.Spec.MaxRange:
		return fmt.Sprintf("max_range is %.0f m, but it has seen %.0f m", s.Spec.MaxRange, s.Farthest())
	case s.Speeding() > 0:
		return fmt.Sprintf("it sees targets at about %.0f m/s, and max_speed is %g m/s: raise it, or such targets are found late or not at all", s.Speeding(), e.config.MaxSpeed)
	case learned.Noisy:
		return "plots lie further from their tracks than its noise allows: check sigma_range, sigma_bearing, its site and its clock"
	case e.network.Anchored && s.Spec.Sited() && e.distanceOut(s.Spec.Lat, s.Spec.Lon) > farReach:
		return fmt.Sprintf("it is over %.0f km from the first sensor, where fast targets may not be tracked: list a more central sensor first", farReach/1e3)
	}
	return rateWarning(&s.Rates)
}

func rateWarning(rates *calibrate.RateCheck) string {
	switch {
	case rates.Verdict == calibrate.RatesIgnored:
		return "its range_rate does not follow the tracks, and is set aside: check its unit and sigma_range_rate"
	case rates.Fold > 0 && rates.Reversed:
		return fmt.Sprintf("its range_rate is reversed, and folds every %.0f m/s; both are being corrected", rates.Fold)
	case rates.Fold > 0:
		return fmt.Sprintf("its range_rate folds every %.0f m/s, and is being unfolded", rates.Fold)
	case rates.Reversed:
		return "its range_rate is reversed, positive towards the radar, and is being corrected"
	}
	return ""
}

func periodWarning(s *sensor.Sensor) string {
	if observed, _ := s.Observed(); s.PeriodIsWrong() {
		return fmt.Sprintf("period is %g s, but its plots come round every %.3g s", s.Spec.Period, observed.Period)
	}
	return ""
}

func (e *engine) likelyCause(s *sensor.Sensor) string {
	const tooNear, flying = 1000, 100 // m, m/s: no radar for aircraft sees so little
	switch {
	case len(e.store.Tracks) >= e.config.MaxTracks:
		return "max_tracks is reached"
	case s.Farthest() < tooNear && e.config.MaxSpeed > flying:
		return fmt.Sprintf("no range is above %.0f m; are they in kilometres or miles?", s.Farthest())
	case s.HasZones():
		return "they may lie in a no_start zone"
	}
	return fmt.Sprintf("they may all be false, the targets faster than max_speed (%g m/s), "+
		"or the noise far above sigma_range and sigma_bearing", e.config.MaxSpeed)
}
