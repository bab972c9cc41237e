// Package chaos has only tests. They run recal as real processes, kill and starve them, and compare the tables with
// those of an undisturbed run.
package chaos
