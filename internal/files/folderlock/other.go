//go:build !unix

package folderlock

import "os"

// heldByOther has no lock to take. Windows refuses to rename a database that is open.
func heldByOther(*os.File, bool) bool { return false }
