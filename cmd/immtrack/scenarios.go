package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/immtrack/immtrack/scenarios"
)

func newScenarios() *cobra.Command {
	return &cobra.Command{
		Use:   "scenarios [NAME]",
		Short: "List the built-in scenarios, or print one to start your own from",
		Example: `  immtrack scenarios
  immtrack scenarios crossings > mine.yaml`,
		Args:              wantArgs(0, 1),
		ValidArgsFunction: completeFirst(scenarios.Builtins(), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listScenarios(cmd.OutOrStdout())
			}
			text, err := scenarios.Source(args[0])
			if err != nil {
				return usageError{err}
			}
			_, err = cmd.OutOrStdout().Write(text)
			return err
		},
	}
}

func listScenarios(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, name := range scenarios.Builtins() {
		s, err := scenarios.Load(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s\n", name, s.Description)
	}
	return table.Flush()
}

// scenarioFlags override what a scenario says.
type scenarioFlags struct {
	seed     uint64
	duration float64
}

func (f *scenarioFlags) add(cmd *cobra.Command) {
	cmd.Flags().Uint64Var(&f.seed, "seed", 0, "seed of all that is random (default: the scenario's)")
	cmd.Flags().Float64Var(&f.duration, "duration", 0, "`SECONDS` to simulate (default: the scenario's)")
}

func (f *scenarioFlags) load(cmd *cobra.Command, name string) (*scenarios.Scenario, error) {
	s, err := scenarios.Load(name)
	if err != nil {
		return nil, err
	}
	if cmd.Flags().Changed("seed") {
		s.Seed = f.seed
	}
	if cmd.Flags().Changed("duration") {
		s.Duration = f.duration
	}
	return s, s.Validate()
}
