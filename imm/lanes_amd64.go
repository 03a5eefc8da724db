//go:build !purego

package imm

import (
	"golang.org/x/sys/cpu"

	"github.com/immtrack/immtrack/models"
)

//go:generate go run -C internal/avxgen .

var hasLanes = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func predictLanes(to, from *[laneModes]Hypothesis, bank *laneBank, dt float64) bool

//go:noescape
func compareLanes(to *[MaxModes]residual, from *[laneModes]Hypothesis, bank *laneBank, z *models.Polar, wildChance float64) bool

//go:noescape
func compareUnscentedLanes(to *[MaxModes]residual, from *[laneModes]Hypothesis, bank *laneBank, z *models.Polar, wildChance float64) bool

//go:noescape
func updateLanes(to, from *[laneModes]Hypothesis, fit *[MaxModes]residual, wildWeight float64)

//go:noescape
func blendLanes(to *models.Kinematics, from *[laneModes]Hypothesis)
