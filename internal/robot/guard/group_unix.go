//go:build unix

package guard

import "syscall"

// ownGroup keeps the guard out of reach of the terminal's Ctrl-Z.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
