package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// linkKeys turns the flat list of keys into a tree. Templates go first, so any key can be like one.
func (d *Definition) linkKeys(keys []*Key) {
	d.Root.WrongType = d.Effects.WrongType
	for _, templates := range []bool{true, false} {
		for _, key := range keys {
			if strings.HasPrefix(key.Path, "@") == templates {
				d.place(key)
			}
		}
	}
	d.placeCapabilities()
	d.Root.Walk(inherit)
}

// place hangs a key under its parent, in the stead of any key that was copied there.
func (d *Definition) place(key *Key) {
	parentPath, step := splitPath(key.Path)
	if d.keys[parentPath] == nil {
		d.placeCapabilities()
	}
	parent := d.keys[parentPath]
	if parent == nil {
		panic(fmt.Sprintf("schema: %s: %s comes before its parent", d.Format.ID(), key.Path))
	}
	if step[0] == '@' {
		parent = &Key{}
	}
	d.attach(parent, step, key)
	if key.Like != "" {
		model := d.keys[key.Like]
		if model == nil {
			panic(fmt.Sprintf("schema: %s: %s is like %s, which is not defined yet", d.Format.ID(), key.Path, key.Like))
		}
		d.imitate(key, model)
	}
}

func (d *Definition) attach(parent *Key, step string, key *Key) {
	key.Name = step
	key.types = strings.Split(key.Type, "|")
	for i := range key.Limits {
		key.Limits[i].prepare()
	}
	d.keys[key.Path] = key
	if key.Grants != "" {
		d.GrantsKey = key
	}
	switch i := slices.Index(parent.Children, parent.Named(step)); {
	case step == "[]":
		parent.Item = key
	case step == "*":
		parent.Other = key
	case i >= 0:
		parent.Children[i] = key
	default:
		parent.Children = append(parent.Children, key)
	}
}

// imitate fills what key leaves unsaid from model, and copies the model's children.
// Whether a key is required depends on where it stands, so that is not taken over.
func (d *Definition) imitate(key, model *Key) {
	if key.Type == "" {
		key.Type, key.types = model.Type, model.types
	}
	key.Doc, key.Note = cmp.Or(key.Doc, model.Doc), cmp.Or(key.Note, model.Note)
	key.Source, key.Unit = cmp.Or(key.Source, model.Source), cmp.Or(key.Unit, model.Unit)
	key.File = cmp.Or(key.File, model.File)
	key.WrongType, key.UnknownKey = key.WrongType.Or(model.WrongType), key.UnknownKey.Or(model.UnknownKey)
	if key.Default == nil {
		key.Default = model.Default
	}
	if key.Example == nil {
		key.Example = model.Example
	}
	if key.Values == nil {
		key.Values = model.Values
	}
	if key.Limits == nil {
		key.Limits = model.Limits
	}
	d.copyChildren(key, model)
}

func (d *Definition) copyChildren(key, model *Key) {
	for _, child := range append(slices.Clone(model.Children), model.Other, model.Item) {
		if child == nil {
			continue
		}
		twin := *child
		twin.Path, twin.Children, twin.Other, twin.Item = joinPath(key.Path, child.Name), nil, nil, nil
		d.attach(key, child.Name, &twin)
		d.copyChildren(&twin, child)
	}
}

// placeCapabilities gives each capability its key, in formats that declare them as keys.
func (d *Definition) placeCapabilities() {
	table := d.GrantsKey
	if table == nil || table.Grants != "keys" {
		return
	}
	for _, c := range d.Capabilities {
		if c.Value != nil && c.Value.Capability != nil {
			continue
		}
		key := cmp.Or(c.Value, &Key{})
		key.Path, key.Capability = joinPath(table.Path, c.Name), c
		key.Doc, key.Note, key.Source = c.Doc, c.Note, c.Source
		c.Value = key
		d.attach(table, c.Name, key)
		if model := cmp.Or(d.keys[cmp.Or(key.Like, "@")], table.Other); model != nil {
			d.imitate(key, model)
		}
	}
}

// inherit hands a key's source and effects down to its children, and its meaning to undescribed items.
func inherit(key *Key) {
	for _, child := range append(slices.Clone(key.Children), key.Other, key.Item) {
		if child == nil {
			continue
		}
		child.Source = cmp.Or(child.Source, key.Source)
		child.WrongType = child.WrongType.Or(key.WrongType)
		if child == key.Item || child == key.Other {
			child.Doc = cmp.Or(child.Doc, key.Doc)
		}
	}
}
