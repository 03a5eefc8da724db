package models

// Vec is a vector in the system plane: X to the east and Y to the north.
type Vec struct{ X, Y float64 }

// Mat is a 2×2 matrix; XY is in row X and column Y.
type Mat struct{ XX, XY, YX, YY float64 }

// Sym is a symmetric 2×2 matrix, such as a covariance.
type Sym struct{ XX, XY, YY float64 }

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y} }

// Sub returns a − b.
func (a Vec) Sub(b Vec) Vec { return Vec{a.X - b.X, a.Y - b.Y} }

// Scale returns s·a.
func (a Vec) Scale(s float64) Vec { return Vec{s * a.X, s * a.Y} }

// Dot returns aᵀb.
func (a Vec) Dot(b Vec) float64 { return a.X*b.X + a.Y*b.Y }

// Right returns a turned a quarter turn clockwise.
func (a Vec) Right() Vec { return Vec{a.Y, -a.X} }

// Outer returns a·bᵀ.
func (a Vec) Outer(b Vec) Mat { return Mat{a.X * b.X, a.X * b.Y, a.Y * b.X, a.Y * b.Y} }

// Square returns a·aᵀ.
func (a Vec) Square() Sym { return Sym{a.X * a.X, a.X * a.Y, a.Y * a.Y} }

// Add returns A + B.
func (a Mat) Add(b Mat) Mat { return Mat{a.XX + b.XX, a.XY + b.XY, a.YX + b.YX, a.YY + b.YY} }

// Sub returns A − B.
func (a Mat) Sub(b Mat) Mat { return Mat{a.XX - b.XX, a.XY - b.XY, a.YX - b.YX, a.YY - b.YY} }

// Scale returns s·A.
func (a Mat) Scale(s float64) Mat { return Mat{s * a.XX, s * a.XY, s * a.YX, s * a.YY} }

// T returns Aᵀ.
func (a Mat) T() Mat { return Mat{a.XX, a.YX, a.XY, a.YY} }

// Mul returns A·B.
func (a Mat) Mul(b Mat) Mat {
	return Mat{a.XX*b.XX + a.XY*b.YX, a.XX*b.XY + a.XY*b.YY, a.YX*b.XX + a.YY*b.YX, a.YX*b.XY + a.YY*b.YY}
}

// Apply returns A·v.
func (a Mat) Apply(v Vec) Vec { return Vec{a.XX*v.X + a.XY*v.Y, a.YX*v.X + a.YY*v.Y} }

// Sym returns the upper triangle of a matrix that is known to be symmetric.
func (a Mat) Sym() Sym { return Sym{a.XX, a.XY, a.YY} }

// Add returns A + B.
func (a Sym) Add(b Sym) Sym { return Sym{a.XX + b.XX, a.XY + b.XY, a.YY + b.YY} }

// Sub returns A − B.
func (a Sym) Sub(b Sym) Sym { return Sym{a.XX - b.XX, a.XY - b.XY, a.YY - b.YY} }

// Scale returns s·A.
func (a Sym) Scale(s float64) Sym { return Sym{s * a.XX, s * a.XY, s * a.YY} }

// Mat returns A as a general matrix.
func (a Sym) Mat() Mat { return Mat{a.XX, a.XY, a.XY, a.YY} }

// Along returns vᵀ·A·v: for a unit vector, the variance in its direction.
func (a Sym) Along(v Vec) float64 { return a.XX*v.X*v.X + 2*a.XY*v.X*v.Y + a.YY*v.Y*v.Y }

// Trace returns the sum of the diagonal.
func (a Sym) Trace() float64 { return a.XX + a.YY }

// Inverse returns A⁻¹ and the determinant of A⁻¹. A must be positive definite.
func (a Sym) Inverse() (inverse Sym, det float64) {
	det = 1 / (a.XX*a.YY - a.XY*a.XY)
	return Sym{a.YY * det, -a.XY * det, a.XX * det}, det
}
