package main

import "github.com/spf13/cobra"

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "immtrack",
		Short:         "A multi-target radar tracker: plots in, tracks with mode probabilities out",
		Version:       describeVersion(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(newDemo(), newDisplay())
	root.AddCommand(newServe(), newReplay())
	root.AddCommand(newTrack(), newConvert(), newTune())
	root.AddCommand(newSimulate(), newEval(), newScenarios())
	return root
}
