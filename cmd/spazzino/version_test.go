package main

import (
	"runtime"
	"testing"
)

func TestVersionIsAFlagAndNoSetting(t *testing.T) {
	sh := newShell(t)
	sh.expect("--version", "spazzino ", runtime.Version())
	t.Setenv("SPAZZINO_VERSION", "1.2") // as a Compose file may, for its image's tag
	sh.expect("map show room.txt", "5 reachable cells")
	sh.write("old.yaml", "version: true\n")
	sh.run("map show room.txt --config old.yaml", exitBadInput)
}
