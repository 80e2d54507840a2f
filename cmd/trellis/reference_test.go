package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "rewrite the reference in docs/command.md")

const (
	page   = "../../docs/command.md"
	marker = "<!-- The rest is written by: go test ./cmd/trellis -update -->\n"
)

func TestTheManualListsEveryCommandAndFlag(t *testing.T) {
	text, err := os.ReadFile(page)
	prose, reference, found := strings.Cut(strings.ReplaceAll(string(text), "\r\n", "\n"), marker)
	if err != nil || !found {
		t.Fatalf("%s lacks its marker (%v)", page, err)
	}
	var picker target
	sample := &cobra.Command{}
	picker.addFlags(sample)
	shared := flagRows(sample)
	current := "\n## Flags that pick a graph\n" + flagTable(shared) + sections(rootCommand(), shared)
	if *update {
		if err := os.WriteFile(page, []byte(prose+marker+current), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if reference != current {
		t.Error("docs/command.md differs from the commands' help; run: go test ./cmd/trellis -update")
	}
}

func sections(parent *cobra.Command, shared []string) (text string) {
	for _, command := range parent.Commands() {
		if command.HasSubCommands() {
			text += sections(command, shared)
			continue
		}
		about := command.Long
		if about == "" {
			about = command.Short + "."
		}
		text += fmt.Sprintf("\n## %s\n\n`%s %s`\n\n%s\n", command.CommandPath(), parent.CommandPath(), command.Use, about)
		rows := flagRows(command)
		own := slices.DeleteFunc(slices.Clone(rows), func(row string) bool { return slices.Contains(shared, row) })
		if len(rows)-len(own) == len(shared) {
			text, rows = text+"\nIt takes the [flags that pick a graph](#flags-that-pick-a-graph).\n", own
		}
		text += flagTable(rows)
	}
	return text
}

func flagRows(command *cobra.Command) (rows []string) {
	command.Flags().VisitAll(func(f *pflag.Flag) {
		argument, usage := pflag.UnquoteUsage(f)
		if !strings.Contains(argument, "|") {
			argument = strings.ToUpper(argument)
		}
		name := strings.TrimSpace("--" + f.Name + " " + strings.ReplaceAll(argument, "|", `\|`))
		if f.Shorthand != "" {
			name = "-" + f.Shorthand + ", " + name
		}
		preset := "`" + f.DefValue + "`"
		if slices.Contains([]string{"", "false", "[]"}, f.DefValue) {
			preset = ""
		}
		rows = append(rows, fmt.Sprintf("| `%s` | %s | %s |\n", name, preset, strings.ToUpper(usage[:1])+usage[1:]))
	})
	return rows
}

func flagTable(rows []string) string {
	if len(rows) == 0 {
		return ""
	}
	return "\n| Flag | Default | Meaning |\n|---|---|---|\n" + strings.Join(rows, "")
}
