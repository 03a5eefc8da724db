package export

// AppendCell appends text as a CSV cell that stays text in a spreadsheet.
func AppendCell(b []byte, text string) []byte { return appendCell(b, text) }
