package ingest

import (
	"bytes"
	"encoding/json"
	"os"
	"reflect"
	"testing"
)

// The file is a decoder's state half way through busyFeed. It is never written
// again: every later version must go on from it with the same plots.
func TestASTERIXFormat1StillLoads(t *testing.T) {
	saved, err := os.ReadFile("testdata/asterix-state-1.json")
	if err != nil {
		t.Fatal(err)
	}
	strict := json.NewDecoder(bytes.NewReader(saved))
	strict.DisallowUnknownFields()
	if err := strict.Decode(new(asterixState)); err != nil {
		t.Errorf("a saved field would be lost: %v", err)
	}

	config, payloads := ASTERIXConfig{AllRadars: true}, busyFeed()
	got := new(decoded)
	decoder := NewASTERIXDecoder(config, got.handler())
	if err := decoder.UnmarshalBinary(saved); err != nil {
		t.Fatal(err)
	}
	for _, payload := range payloads[len(payloads)/2:] {
		decoder.Decode(payload, someMidnight+100)
	}
	whole, counts := decodeBlocks(config, someMidnight+100, payloads...)
	if n := len(got.plots); n < 100 || !reflect.DeepEqual(got.plots, whole.plots[len(whole.plots)-n:]) || !reflect.DeepEqual(decoder.stream.Counts, counts) {
		t.Errorf("from the saved state: %v\nwithout a restart: %v", decoder.stream.Counts, counts)
	}
}
