package main

import (
	"os"
	"strings"
	"testing"
)

func TestTuneGivesAConfigThatTracks(t *testing.T) {
	t.Chdir(t.TempDir())
	run := func(line string, wantStatus int, want string) string {
		t.Helper()
		status, stdout, stderr := onPlots(t, strings.Fields(line)...)
		if status != wantStatus || !strings.Contains(stdout+stderr, want) {
			t.Fatalf("%s: got status %d and\n%.300s\n%s\nwant %d and %s", line, status, stdout, stderr, wantStatus, want)
		}
		return stdout
	}
	run("simulate overhead --out case", 0, "")
	tuned := run("tune case/plots.csv", 0, "# ± ")
	if err := os.WriteFile("tuned.yaml", []byte(tuned), 0o600); err != nil {
		t.Fatal(err)
	}
	run("track case/plots.csv --config tuned.yaml", 0, `"confirmed"`)
	if printed := run("tune -", exitFailed, "too little data"); printed != "" {
		t.Errorf("printed %q", printed)
	}
	run("tune", exitUsage, "needs a file")
	run("tune - --config absent.yaml", exitUsage, "absent.yaml")
}
