package assoc

import (
	"fmt"

	"gonum.org/v1/gonum/mathext"
)

// Gate returns the squared Mahalanobis distance within which a Gaussian
// measurement of so many dimensions falls with a probability: the quantile of
// the chi-square distribution.
func Gate(probability float64, dimensions int) (float64, error) {
	if !(probability > 0 && probability < 1) || dimensions < 1 {
		return 0, fmt.Errorf("assoc: a gate needs a probability between 0 and 1 and a dimension, not %g and %d",
			probability, dimensions)
	}
	return 2 * mathext.GammaIncRegInv(float64(dimensions)/2, probability), nil
}
