// Package setting names impossible settings in a way that lets the reader of
// a config file find their line.
package setting

import "fmt"

// Error names an impossible setting.
type Error struct {
	// Key is the path of the setting as a config file spells it, such as
	// "sensors[1].sigma_range".
	Key     string
	Problem string
}

func (e *Error) Error() string { return e.Key + ": " + e.Problem }

// Errorf returns an [*Error] for a key.
func Errorf(key, format string, args ...any) error {
	return &Error{Key: key, Problem: fmt.Sprintf(format, args...)}
}

// Within returns an [*Error] unless low ≤ value ≤ high. NaN is never within.
func Within(key string, value, low, high float64) error {
	if value >= low && value <= high {
		return nil
	}
	return Errorf(key, "%.10g must be from %.10g to %.10g", value, low, high)
}
