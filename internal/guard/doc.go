// Package guard holds the tests that concern the module as a whole: the record
// of its public API, the direction of its imports, and its layout.
package guard
