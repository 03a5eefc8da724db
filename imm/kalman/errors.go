package kalman

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"
)

// Every error of this package wraps one of these, and names the value at fault.
var (
	// ErrMissing is a nil filter, model, matrix or function where one is needed.
	ErrMissing = errors.New("kalman: missing value")
	// ErrSize is a vector or matrix of the wrong size, or an index outside one.
	ErrSize = errors.New("kalman: wrong size")
	// ErrNotFinite is a NaN or an infinity, be it given or the result of overflow.
	ErrNotFinite = errors.New("kalman: not finite")
	// ErrRange is a parameter outside its documented range.
	ErrRange = errors.New("kalman: out of range")
	// ErrIndefinite is a covariance that is not positive semi-definite.
	ErrIndefinite = errors.New("kalman: not positive semi-definite")
	// ErrSingular is a matrix that has to be inverted and cannot be.
	ErrSingular = errors.New("kalman: singular matrix")
	// ErrUnobservable is a state that the measurements do not determine.
	ErrUnobservable = errors.New("kalman: state not determined")
)

// isNil also sees a nil pointer or function inside an interface.
func isNil(v any) bool {
	if v == nil {
		return true
	}
	r := reflect.ValueOf(v)
	return (r.Kind() == reflect.Pointer || r.Kind() == reflect.Func) && r.IsNil()
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// checkVector requires n finite values, and at least one.
func checkVector(name string, v []float64, n int) error {
	if len(v) == 0 {
		return fmt.Errorf("%w: %s is empty", ErrSize, name)
	}
	if len(v) != n {
		return fmt.Errorf("%w: %s has %d values, want %d", ErrSize, name, len(v), n)
	}
	for i, value := range v {
		if !finite(value) {
			return fmt.Errorf("%w: %s has %v at %d", ErrNotFinite, name, value, i)
		}
	}
	return nil
}

// dims is a.Dims, and 0×0 for nil.
func dims(a mat.Matrix) (rows, cols int) {
	if isNil(a) {
		return 0, 0
	}
	return a.Dims()
}

// checkMatrix requires rows×cols finite values, and at least one.
func checkMatrix(name string, a mat.Matrix, rows, cols int) error {
	if isNil(a) {
		return fmt.Errorf("%w: %s", ErrMissing, name)
	}
	r, c := a.Dims()
	if r == 0 || c == 0 {
		return fmt.Errorf("%w: %s is empty", ErrSize, name)
	}
	if r != rows || c != cols {
		return fmt.Errorf("%w: %s is %d×%d, want %d×%d", ErrSize, name, r, c, rows, cols)
	}
	for i := range r {
		for j := range c {
			if value := a.At(i, j); !finite(value) {
				return fmt.Errorf("%w: %s has %v at row %d, column %d", ErrNotFinite, name, value, i, j)
			}
		}
	}
	return nil
}

// checkCovariance requires a positive semi-definite n×n matrix.
func checkCovariance(name string, a mat.Symmetric, n int) error {
	if err := checkMatrix(name, a, n, n); err != nil {
		return err
	}
	_, err := squareRoot(name, a)
	return err
}

func checkStep(dt float64) error {
	if !finite(dt) {
		return fmt.Errorf("%w: dt is %v", ErrNotFinite, dt)
	}
	if dt < 0 {
		return fmt.Errorf("%w: dt is %v, want 0 or more", ErrRange, dt)
	}
	return nil
}
