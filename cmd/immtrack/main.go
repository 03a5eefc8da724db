// Command immtrack is a multi-target radar tracker.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit statuses.
const (
	exitFailed = 1
	exitUsage  = 2
)

// usageError marks an error as wrong usage or a wrong config.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func main() {
	ballast := paceCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills at once
	status := execute(ctx, newRoot())
	runtime.KeepAlive(ballast)
	os.Exit(status)
}

// execute runs a command line and returns the exit status.
func execute(ctx context.Context, root *cobra.Command) int {
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(root.ErrOrStderr(), "immtrack:", err)
	if !started || errors.As(err, new(usageError)) {
		return exitUsage
	}
	return exitFailed
}
