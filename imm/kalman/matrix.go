package kalman

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// The helpers here expect sizes that have been checked.

const (
	epsilon = 0x1p-52
	// singularPivot is the share of a variance, left unexplained by the
	// variables before it, below which only rounding remains.
	singularPivot = 8 * epsilon
	// negativeTolerance is how far below zero rounding may push an eigenvalue
	// of a correlation matrix.
	negativeTolerance = 1e-8
)

func identity(n int) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	for i := range n {
		a.Set(i, i, 1)
	}
	return a
}

func column(v []float64) *mat.Dense { return mat.NewDense(len(v), 1, v) }

// block returns a view of rows×cols elements from row i and column j on.
func block(a *mat.Dense, i, j, rows, cols int) *mat.Dense {
	return a.Slice(i, i+rows, j, j+cols).(*mat.Dense)
}

func mul(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}

func add(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Add(a, b)
	return &c
}

func sub(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Sub(a, b)
	return &c
}

func scale(factor float64, a mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Scale(factor, a)
	return &c
}

// sandwich returns A W Aᵀ.
func sandwich(a, w mat.Matrix) *mat.Dense { return mul(mul(a, w), a.T()) }

// gram returns A Aᵀ.
func gram(a mat.Matrix) *mat.SymDense {
	var s mat.SymDense
	s.SymOuterK(1, a)
	return &s
}

// apply returns A x.
func apply(a mat.Matrix, x []float64) []float64 {
	rows, _ := a.Dims()
	y := make([]float64, rows)
	for i := range y {
		for j, v := range x {
			y[i] += a.At(i, j) * v
		}
	}
	return y
}

func plus(a, b []float64) []float64 { return floats.AddTo(make([]float64, len(a)), a, b) }

// minus returns a - b, the shorter way round for the elements that are angles.
func minus(a, b []float64, angles []int) []float64 {
	return wrap(floats.SubTo(make([]float64, len(a)), a, b), angles)
}

// wrap brings the angles of v into [-π, π], in place.
func wrap(v []float64, angles []int) []float64 {
	for _, i := range angles {
		v[i] = math.Remainder(v[i], 2*math.Pi)
	}
	return v
}

// symmetric returns (A + Aᵀ)/2.
func symmetric(a mat.Matrix) *mat.SymDense {
	n, _ := a.Dims()
	s := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			s.SetSym(i, j, a.At(i, j)/2+a.At(j, i)/2)
		}
	}
	return s
}

// invert returns A⁻¹ for an A that is known to have one, save for overflow. It
// heeds no condition number, which states in unlike units would make huge.
func invert(a mat.Matrix) (*mat.Dense, bool) {
	n, _ := a.Dims()
	lu, pivots := mat.DenseCopyOf(a), make([]int, n)
	if !finite(mat.Sum(lu)) || !lapack64.Getrf(lu.RawMatrix(), pivots) {
		return nil, false
	}
	inverse := identity(n)
	lapack64.Getrs(blas.NoTrans, lu.RawMatrix(), inverse.RawMatrix(), pivots)
	return inverse, finite(mat.Sum(inverse))
}

// factor is a lower triangular, invertible L that stands for the matrix L Lᵀ.
type factor struct{ lower *mat.Dense }

// cholesky factors a positive definite matrix.
func cholesky(name string, a mat.Symmetric) (factor, error) {
	if f, ok := choleskyAbove(singularPivot, a); ok {
		return f, nil
	}
	n := a.SymmetricDim()
	if err := checkMatrix(name, a, n, n); err != nil {
		return factor{}, err
	}
	return factor{}, fmt.Errorf("%w: %s", ErrSingular, name)
}

// choleskyAbove fails unless each pivot exceeds that share of its diagonal
// element. Unlike a condition number, this test does not depend on units.
func choleskyAbove(share float64, a mat.Symmetric) (factor, bool) {
	n := a.SymmetricDim()
	data := make([]float64, n*n)
	for i := range n {
		for j := range i + 1 {
			data[i*n+j] = a.At(i, j)
		}
	}
	_, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: n, Stride: n, Data: data})
	for i := 0; ok && i < n; i++ {
		ok = data[i*n+i]*data[i*n+i] > share*a.At(i, i)
	}
	return factor{mat.NewDense(n, n, data)}, ok
}

func (f factor) triangle() blas64.Triangular {
	raw := f.lower.RawMatrix()
	return blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: raw.Rows, Stride: raw.Stride, Data: raw.Data}
}

// whiten returns L⁻¹ v.
func (f factor) whiten(v []float64) []float64 {
	w := slices.Clone(v)
	blas64.Trsv(blas.NoTrans, f.triangle(), blas64.Vector{N: len(w), Inc: 1, Data: w})
	return w
}

// distance returns the squared Mahalanobis length vᵀ (L Lᵀ)⁻¹ v.
func (f factor) distance(v []float64) float64 {
	w := f.whiten(v)
	return floats.Dot(w, w)
}

// solve returns (L Lᵀ)⁻¹ B.
func (f factor) solve(b mat.Matrix) *mat.Dense {
	x := mat.DenseCopyOf(b)
	lapack64.Potrs(f.triangle(), x.RawMatrix())
	return x
}

func (f factor) inverse() *mat.SymDense {
	return symmetric(f.solve(identity(f.triangle().N)))
}

// logPeak returns the log density at the mean of a Gaussian of this covariance.
func (f factor) logPeak() float64 {
	var sum float64
	for i := range f.triangle().N {
		sum -= math.Log(math.Abs(f.lower.At(i, i))) + math.Log(2*math.Pi)/2
	}
	return sum
}

// squareRoot returns L with L Lᵀ = A: the Cholesky factor if there is one, and
// for a singular A a root from the eigenvectors of its correlation matrix.
func squareRoot(name string, a mat.Symmetric) (*mat.Dense, error) {
	if f, ok := choleskyAbove(singularPivot, a); ok {
		return f.lower, nil
	}
	n := a.SymmetricDim()
	floor := max(epsilon*mat.Max(a), 1e-300)
	sigma := make([]float64, n)
	for i := range sigma {
		sigma[i] = math.Sqrt(max(a.At(i, i), floor))
	}
	var root mat.Dense
	root.Apply(func(i, j int, v float64) float64 { return v / sigma[i] / sigma[j] }, a)
	var eigen mat.EigenSym
	if !finite(mat.Sum(&root)) || !eigen.Factorize(symmetric(&root), true) || eigen.RawValues()[0] < -negativeTolerance {
		return nil, fmt.Errorf("%w: %s", ErrIndefinite, name)
	}
	values := eigen.RawValues()
	root.Apply(func(i, j int, v float64) float64 { return sigma[i] * v * math.Sqrt(max(values[j], 0)) }, eigen.RawQ())
	return &root, nil
}
