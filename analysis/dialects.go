package analysis

import (
	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/rules/akira"
	"github.com/capls/capls/analysis/internal/rules/azuresphere"
	"github.com/capls/capls/analysis/internal/rules/kaios"
	"github.com/capls/capls/analysis/internal/rules/vyoma"
	"github.com/capls/capls/analysis/internal/rules/weft"
	"github.com/capls/capls/schema"
)

// dialects holds the code behind each `dialect` of schema/formats.toml.
var dialects = map[string]*manifest.Dialect{
	"akira":       &akira.Dialect,
	"azuresphere": &azuresphere.Dialect,
	"kaios":       &kaios.Dialect,
	"vyoma":       &vyoma.Dialect,
	"weft":        &weft.Dialect,
}

// dialectOf returns a format's hooks. A format that data describes in full needs none.
func dialectOf(format *schema.Format) *manifest.Dialect {
	if dialect := dialects[format.Dialect]; dialect != nil {
		return dialect
	}
	return &manifest.Dialect{}
}
