module github.com/trellis/trellis

go 1.26.0
