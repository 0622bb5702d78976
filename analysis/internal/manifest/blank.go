package manifest

import (
	"github.com/capls/capls/analysis/internal/config"
	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/schema"
)

// Blank returns an empty manifest that belongs to no app, for texts that hold for every app.
func Blank(format *schema.Format, dialect *Dialect) *Manifest {
	return &Manifest{
		Tree: syntax.Parse(SyntaxOf(format), ""), Format: format, Dialect: dialect,
		Config: &config.Config{}, Files: files.NewStore().Snapshot(),
	}
}
