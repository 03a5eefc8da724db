package tracker

import "encoding/json"

// Optional is a number that may be absent. The zero value is absent.
type Optional struct {
	Value float64
	Valid bool
}

// Some returns a number that is present.
func Some(value float64) Optional { return Optional{Value: value, Valid: true} }

// MarshalJSON writes the number, or null.
func (o Optional) MarshalJSON() ([]byte, error) {
	if !o.Valid {
		return []byte("null"), nil
	}
	return json.Marshal(o.Value)
}

// UnmarshalJSON reads a number, or null.
func (o *Optional) UnmarshalJSON(data []byte) error {
	*o = Optional{}
	if string(data) == "null" {
		return nil
	}
	err := json.Unmarshal(data, &o.Value)
	o.Valid = err == nil
	return err
}
