//go:build !amd64 || purego

package imm

import "github.com/immtrack/immtrack/models"

// Without vector kernels there is no laneBank, and these are never called.
const hasLanes = false

func predictLanes(_, _ *[laneModes]Hypothesis, _ *laneBank, _ float64) bool { return false }

func compareLanes(*[MaxModes]residual, *[laneModes]Hypothesis, *laneBank, *models.Polar, float64) bool {
	return false
}

func compareUnscentedLanes(*[MaxModes]residual, *[laneModes]Hypothesis, *laneBank, *models.Polar, float64) bool {
	return false
}

func updateLanes(_, _ *[laneModes]Hypothesis, _ *[MaxModes]residual, _ float64) {}

func blendLanes(*models.Kinematics, *[laneModes]Hypothesis) {}
