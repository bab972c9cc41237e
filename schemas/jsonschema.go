package schemas

import (
	"embed"
	"io/fs"
)

//go:generate go test -run TestTheJSONSchemasAreCurrent -update

//go:embed json/*.json
var jsonSchemas embed.FS

// JSONSchemas returns the JSON Schema of each message, in files such as answer.json.
func JSONSchemas() fs.FS {
	files, _ := fs.Sub(jsonSchemas, "json") // Sub fails only for a malformed name.
	return files
}
