package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// rivals are pairs of flags that exclude each other. One on the command line
// overrides the other's variable.
var rivals = [][2]string{{"data", "url"}, {"data", "memory"}, {"users", "allow-anonymous"}}

func variableOf(flag string) string {
	return "TRELLIS_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// applyEnvironment gives each flag that is not on the command line the value of
// its variable. That of a repeatable flag is a list with commas.
func applyEnvironment(command *cobra.Command, _ []string) error {
	flags := command.Flags()
	overridden := []string{"help", "version"}
	for _, pair := range rivals {
		switch first, second := flags.Changed(pair[0]), flags.Changed(pair[1]); {
		case first && second:
			return fmt.Errorf("--%s and --%s exclude each other", pair[0], pair[1])
		case first || second:
			overridden = append(overridden, pair[:]...)
		}
	}
	var failures []error
	flags.VisitAll(func(flag *pflag.Flag) {
		text := os.Getenv(variableOf(flag.Name))
		if text == "" || flag.Changed || slices.Contains(overridden, flag.Name) {
			return
		}
		values := []string{text}
		if _, repeatable := flag.Value.(pflag.SliceValue); repeatable {
			values = strings.Split(text, ",")
		}
		for _, v := range values {
			if err := flags.Set(flag.Name, v); err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", variableOf(flag.Name), err))
			}
		}
	})
	return errors.Join(failures...)
}

// choice is a flag with a few allowed values.
type choice struct {
	chosen  *string
	allowed []string
}

func choiceFlag(flags *pflag.FlagSet, chosen *string, name, usage string, allowed ...string) {
	flags.Var(choice{chosen, allowed}, name, usage)
}

func (c choice) String() string { return *c.chosen }

func (c choice) Type() string { return strings.Join(c.allowed, "|") }

func (c choice) Set(text string) error {
	if text = strings.ToLower(text); !slices.Contains(c.allowed, text) {
		return fmt.Errorf("it must be one of %s", strings.Join(c.allowed, ", "))
	}
	*c.chosen = text
	return nil
}

// byteSize is a flag such as 512MiB or 2GB.
type byteSize int64

func sizeFlag(flags *pflag.FlagSet, size *int64, name, usage string) {
	flags.Var((*byteSize)(size), name, usage)
}

func (b *byteSize) String() string { return strings.ReplaceAll(humanize.IBytes(uint64(*b)), " ", "") }

func (*byteSize) Type() string { return "size" }

func (b *byteSize) Set(text string) error {
	n, err := humanize.ParseBytes(text)
	if err != nil || n == 0 || n > math.MaxInt64/4 {
		return errors.New("it must be a size such as 64MiB or 2GB")
	}
	*b = byteSize(n)
	return nil
}
