// Package examples holds the example data and configurations that recal init writes out.
package examples

import "embed"

// Files has a folder for each example, and a README.md that says where their figures come from.
//
//go:embed README.md */*.csv */*.yaml
var Files embed.FS
