package syntax

import (
	"iter"
	"sort"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/capls/capls/analysis/internal/text"
)

// A Kind is the type of a value.
type Kind uint8

// The kinds. A TOML table is an Object, however it is written.
const (
	Missing Kind = iota // the zero Node
	Object
	Array
	String
	Integer
	Float
	Boolean
	Null
	DateTime
	Invalid // text that is no value, or the gap where a value is due
)

func (k Kind) String() string {
	return [...]string{"nothing", "object", "array", "string", "integer", "number", "boolean", "null", "date", "invalid value"}[k]
}

// A form is the way an object or array is written.
type form uint8

const (
	bracketed  form = iota // between brackets or braces; also every scalar
	top                    // the TOML root table
	header                 // [table]
	itemHeader             // [[table]]
	headerList             // the array that [[table]] headers make
	implied                // a in [a.b]
	dotted                 // a in a.b = 1
)

// A token is a key or a value. It holds no absolute offset and no part of the
// source, so that later trees can share it without keeping old texts alive.
type token struct {
	offset, width int32   // offset is from the start of the node that holds the token
	open, close   uint8   // the widths of the quotes
	broken        bool    // half typed
	decoded       *string // nil when the text between the quotes is the meaning
}

func (k *token) span(base int) text.Span {
	return span(base+int(k.offset), base+int(k.offset+k.width))
}

func (k *token) text(src string, base int) string {
	if k.decoded != nil {
		return *k.decoded
	}
	s := k.span(base)
	return src[s.Start+int(k.open) : s.End-int(k.close)]
}

// A node is a value, together with its key if it is a member.
type node struct {
	token
	key      token
	kind     Kind
	form     form
	extent   int32 // width, but for a TOML header it includes the lines below
	children []child
	toml     *tomlNode
	mark     atomic.Pointer[Mark]
}

// A tomlNode holds what is written in TOML but does not show in the tree.
type tomlNode struct {
	prefix  []token // the parts of a dotted key before the last
	written []child // a table's key/value pairs, where they differ from its members
}

func (n *node) prefix() []token {
	if n.toml == nil {
		return nil
	}
	return n.toml.prefix
}

func (n *node) written() []child {
	if n.toml == nil || n.toml.written == nil {
		return n.children
	}
	return n.toml.written
}

// A child places a node in its parent. Both offsets are from the parent's start.
type child struct {
	node  *node
	start int32
	reach int32 // the end of the text that the parser looked at to read the child
}

func (c child) end() int { return int(c.start + c.node.extent) }

// A Node is a value in a tree. The zero Node stands for a value that is not
// there, and every method accepts it, so that look-ups can be chained.
type Node struct {
	tree  *Tree
	node  *node
	start int
}

// A Member is a key and its value. While the value is not typed yet, it is Invalid and Broken.
type Member struct {
	Key     string
	KeySpan text.Span
	Value   Node
}

// Exists reports whether the value is there.
func (n Node) Exists() bool { return n.node != nil }

// Kind returns the type of the value.
func (n Node) Kind() Kind {
	if n.node == nil {
		return Missing
	}
	return n.node.kind
}

// Span returns where the value is written. For a TOML table without braces, that is its header or its first key.
func (n Node) Span() text.Span {
	if n.node == nil {
		return text.Span{}
	}
	return n.node.span(n.start)
}

// Broken reports whether the value is half typed, so that its content should not be judged.
func (n Node) Broken() bool { return n.node != nil && n.node.broken }

// Text returns the content of a string, or any other scalar as it is written.
func (n Node) Text() string {
	if k := n.Kind(); k == Missing || k == Object || k == Array {
		return ""
	}
	return n.node.text(n.tree.src, n.start)
}

// Int returns the value of an Integer that fits in 64 bits.
func (n Node) Int() (int64, bool) {
	if n.Kind() != Integer {
		return 0, false
	}
	value, err := strconv.ParseInt(n.Text(), 0, 64)
	return value, err == nil
}

// Bool reports whether the value is true.
func (n Node) Bool() bool { return n.Kind() == Boolean && strings.EqualFold(n.Text(), "true") }

// Len returns the number of items or members.
func (n Node) Len() int {
	if n.node == nil {
		return 0
	}
	return len(n.node.children)
}

func (n Node) child(c child) Node { return Node{n.tree, c.node, n.start + int(c.start)} }

func (n Node) key() string { return n.node.key.text(n.tree.src, n.start) }

func (n Node) asMember() Member { return Member{n.key(), n.node.key.span(n.start), n} }

// Item returns item i of an array.
func (n Node) Item(i int) Node {
	if n.Kind() != Array || i < 0 || i >= n.Len() {
		return Node{}
	}
	return n.child(n.node.children[i])
}

// Items yields the items of an array, and nothing for any other value.
func (n Node) Items() iter.Seq2[int, Node] {
	return func(yield func(int, Node) bool) {
		if n.Kind() != Array {
			return
		}
		for i, c := range n.node.children {
			if !yield(i, n.child(c)) {
				return
			}
		}
	}
}

// Member returns member i of an object.
func (n Node) Member(i int) Member {
	if n.Kind() != Object || i < 0 || i >= n.Len() {
		return Member{}
	}
	return n.child(n.node.children[i]).asMember()
}

// Members yields the members of an object in their order, and nothing for any other value.
func (n Node) Members() iter.Seq[Member] {
	return func(yield func(Member) bool) {
		if n.Kind() != Object {
			return
		}
		for _, c := range n.node.children {
			if !yield(n.child(c).asMember()) {
				return
			}
		}
	}
}

// Lookup returns the last member with the key.
func (n Node) Lookup(key string) (Member, bool) {
	if value := n.Get(key); value.Exists() {
		return value.asMember(), true
	}
	return Member{}, false
}

// Get returns the value of the last member with the key.
func (n Node) Get(key string) Node {
	if n.Kind() != Object {
		return Node{}
	}
	for i := n.Len() - 1; i >= 0; i-- {
		if value := n.child(n.node.children[i]); value.key() == key {
			return value
		}
	}
	return Node{}
}

// A Mark is a note that a caller leaves on values, such as "found clean by
// this rule". Only its address matters.
type Mark struct{ _ byte }

// Mark leaves m on the value, in place of any earlier mark. Trees made by Edit
// keep it for as long as the value, all within it and its own key are
// unchanged. The keys of the tables around it may have changed.
func (n Node) Mark(m *Mark) {
	if n.node != nil {
		n.node.mark.Store(m)
	}
}

// Marked reports whether m is the last mark left on the value.
func (n Node) Marked(m *Mark) bool { return n.node != nil && n.node.mark.Load() == m }

// head returns where a value's entry begins: at its key, if it has one.
func (n Node) head() int {
	first := n.node.key
	if prefix := n.node.prefix(); len(prefix) > 0 {
		first = prefix[0]
	}
	return min(n.start, first.span(n.start).Start)
}

// before returns the index of the last of n's children that begins at or before offset, or -1.
func (n Node) before(children []child, offset int) int {
	return sort.Search(len(children), func(i int) bool { return n.child(children[i]).head() > offset }) - 1
}
