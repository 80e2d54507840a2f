module github.com/trellis/trellis

go 1.26.0

require (
	github.com/google/uuid v1.6.0
	github.com/paulmach/orb v0.11.1
	github.com/shopspring/decimal v1.4.0
	github.com/tidwall/btree v1.8.2
	go.etcd.io/bbolt v1.5.0
	golang.org/x/sync v0.25.0
	golang.org/x/text v0.44.0
	pgregory.net/rapid v1.3.0
)

require golang.org/x/sys v0.45.0 // indirect
