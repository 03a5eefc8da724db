// Command avxgen writes the AVX2 version of the IMM cycle for a bank of three
// modes. Each mode has a lane of the vector registers, so that all three cost
// as much as one. kernels.go and compare.go hold the equations, which mirror those of the
// packages imm and models; the tests of imm compare the two.
//
// It is a module of its own, to keep avo out of the tracker's dependencies.
// Run it with `go run .` from this folder.
package main

import (
	"flag"
	"log"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	if err := flag.Set("out", "../../lanes_amd64.s"); err != nil {
		log.Fatal(err)
	}
	build.ConstraintExpr("!purego")
	generate("predictLanes", "func(to, from, bank *float64, dt float64) bool", predict)
	generate("compareLanes", "func(to, from, bank, z *float64, wildChance float64) bool", compare(extended))
	generate("compareUnscentedLanes", "func(to, from, bank, z *float64, wildChance float64) bool", compare(unscented))
	generate("updateLanes", "func(to, from, fit *float64, wildWeight float64)", update)
	generate("blendLanes", "func(to, from *float64)", combine)
	build.Generate()
}
