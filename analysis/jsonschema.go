package analysis

import (
	"github.com/capls/capls/analysis/internal/jsonschema"
	"github.com/capls/capls/schema"
)

// JSONSchema returns the JSON Schema of a platform's manifest, or of one generation of it, such as "kaios-3".
func JSONSchema(id string) ([]byte, error) {
	if err := CheckPlatform(id); err != nil {
		return nil, err
	}
	return jsonschema.For(schema.Find(id)), nil
}
