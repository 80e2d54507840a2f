package traversal

// EnumType implements value.Enum.
func (T) EnumType() string { return "T" }
func (t T) String() string { return string(t) }

// EnumType implements value.Enum.
func (Direction) EnumType() string { return "Direction" }
func (t Direction) String() string { return string(t) }

// EnumType implements value.Enum.
func (Cardinality) EnumType() string { return "Cardinality" }
func (t Cardinality) String() string { return string(t) }

// EnumType implements value.Enum.
func (Scope) EnumType() string { return "Scope" }
func (t Scope) String() string { return string(t) }

// EnumType implements value.Enum.
func (Order) EnumType() string { return "Order" }
func (t Order) String() string { return string(t) }

// EnumType implements value.Enum.
func (Column) EnumType() string { return "Column" }
func (t Column) String() string { return string(t) }

// EnumType implements value.Enum.
func (Pop) EnumType() string { return "Pop" }
func (t Pop) String() string { return string(t) }

// EnumType implements value.Enum.
func (Pick) EnumType() string { return "Pick" }
func (t Pick) String() string { return string(t) }

// EnumType implements value.Enum.
func (Merge) EnumType() string { return "Merge" }
func (t Merge) String() string { return string(t) }

// EnumType implements value.Enum.
func (Barrier) EnumType() string { return "Barrier" }
func (t Barrier) String() string { return string(t) }

// EnumType implements value.Enum.
func (DT) EnumType() string { return "DT" }
func (t DT) String() string { return string(t) }

// EnumType implements value.Enum.
func (Operator) EnumType() string { return "Operator" }
func (t Operator) String() string { return string(t) }

// EnumType implements value.Enum.
func (GType) EnumType() string { return "GType" }
func (t GType) String() string { return string(t) }
