package graphio

// CSVOptions name a spreadsheet's columns, and settle what is ambiguous in it.
type CSVOptions struct {
	// ID, From and To name columns, in any case. A table that has From and To
	// holds edges, and any other vertices.
	ID   string `json:"id"`
	From string `json:"from"`
	To   string `json:"to"`
	// Label names a column. In a table without it, it is every row's label.
	Label string `json:"label"`
	// Delimiter is one character, or "tab".
	Delimiter string `json:"delimiter"`
	// HeaderLine is the line of every table's header, counted from 1. With 0 it is looked for.
	HeaderLine int `json:"headerLine"`
	// Decimal is the decimal mark, "." or ",".
	Decimal string `json:"decimal"`
	// DateOrder is "dmy", "mdy" or "ymd".
	DateOrder string `json:"dateOrder"`
	// ShortRows takes the cells that are missing from the end of a row as empty.
	ShortRows bool `json:"shortRows"`
}
