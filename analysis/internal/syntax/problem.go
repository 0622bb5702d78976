package syntax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/capls/capls/analysis/internal/text"
)

// A ProblemKind tells problems apart as far as platforms differ in tolerating them.
type ProblemKind string

// The kinds of problem.
const (
	Malformed     ProblemKind = "malformed"
	Comment       ProblemKind = "comment"
	TrailingComma ProblemKind = "trailing-comma"
	ExtraComma    ProblemKind = "extra-comma"
	MissingComma  ProblemKind = "missing-comma" // its span is the value before the gap
	Unclosed      ProblemKind = "unclosed"      // the text ends before a closing bracket
	TrailingText  ProblemKind = "trailing-text"
	Quotes        ProblemKind = "quotes" // single or curly quotes, or a JSON key without any
	Space         ProblemKind = "space"  // white space that the format does not allow, or a Markdown fence
	BOM           ProblemKind = "bom"
	NewerTOML     ProblemKind = "toml-1.1"
	DuplicateKey  ProblemKind = "duplicate-key" // TOML only: JSON keeps duplicates as members
	TooDeep       ProblemKind = "too-deep"
	Empty         ProblemKind = "empty" // JSON without a value
)

// A Problem is one fault in the text.
type Problem struct {
	Kind        ProblemKind
	Span        text.Span
	Message     string      // in lower case; says what is wrong, not what follows from it
	Repair      []text.Edit // nil unless the fix is clear
	RepairTitle string
}

const (
	maxDepth = 128
	// The parser gives up after maxMalformed faults, which bounds the time spent on guessing.
	maxMalformed = 100
	// Problems of any other kind past maxPerKind are not listed.
	maxPerKind = 1000
)

// A raised is a problem, and the step of the parse that raised it.
type raised struct {
	Problem
	step step
}

// report raises a problem. The result lets the caller add a repair.
func (p *parser) report(kind ProblemKind, s text.Span, message string) *Problem {
	p.tally(kind)
	if p.halted || p.counts[kind] > maxPerKind {
		return new(Problem)
	}
	p.raised = append(p.raised, raised{Problem{Kind: kind, Span: s, Message: message}, p.step})
	p.halted = kind == TooDeep || p.counts[Malformed] >= maxMalformed
	p.brittle = p.brittle || p.halted
	return &p.raised[len(p.raised)-1].Problem
}

func (p *parser) tally(kind ProblemKind) {
	if p.counts == nil {
		p.counts = map[ProblemKind]int{}
	}
	p.counts[kind]++
	if p.counts[kind] >= maxPerKind || p.counts[Malformed] >= maxMalformed {
		p.brittle = true
	}
}

// retract takes back all but the first n problems, for text that will be read again.
func (p *parser) retract(n int) {
	if p.halted {
		return
	}
	for _, r := range p.raised[n:] {
		p.counts[r.Kind]--
	}
	p.raised = p.raised[:n]
}

func (p *Problem) repair(title string, edits ...text.Edit) {
	p.RepairTitle, p.Repair = title, edits
}

func (r raised) shifted(by int) raised {
	r.step.start += by
	r.Span = span(r.Span.Start+by, r.Span.End+by)
	r.Repair = slices.Clone(r.Repair)
	for i, e := range r.Repair {
		r.Repair[i].Span = span(e.Start+by, e.End+by)
	}
	return r
}

// listProblems drops the problems that only follow from another, and joins
// those that have one cause, such as a word processor's quotes.
func listProblems(src string, all []raised) []Problem {
	var list []Problem
	joined := map[string]int{}
	troubledUntil := -1 // the end of the last line that is malformed
	for _, r := range all {
		problem := r.Problem
		switch problem.Kind {
		case Malformed, MissingComma, ExtraComma, TrailingComma:
			if problem.Span.Start <= troubledUntil {
				continue
			}
			if problem.Kind == Malformed {
				troubledUntil = text.LineEnd(src, problem.Span.Start)
			}
		case TrailingText, Unclosed:
			if troubledUntil >= 0 {
				continue
			}
		case Comment:
			problem.repair("Remove the comment", replace(withBlanks(src, problem.Span), ""))
		case Quotes, Space:
			if i, ok := joined[problem.Message]; ok {
				list[i].Repair = append(list[i].Repair, problem.Repair...)
				continue
			}
			joined[problem.Message] = len(list)
			problem.Repair = slices.Clone(problem.Repair)
		}
		list = append(list, problem)
	}
	slices.SortStableFunc(list, func(a, b Problem) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return list
}

// Retyped returns the text without what pasting and word processors do to quotes, spaces and
// line ends, and the problems that this mends. Their meaning is clear, so a file of capls's own is read despite them.
func (t *Tree) Retyped() (src string, mended []Problem) {
	var edits []text.Edit
	for _, problem := range t.problems {
		if problem.Kind == Quotes || problem.Kind == Space {
			edits, mended = append(edits, problem.Repair...), append(mended, problem)
		}
	}
	return text.Apply(t.src, edits...), mended
}

// withBlanks widens a span that is to be deleted: to its whole lines if it is
// alone on them, and otherwise over the blanks before it.
func withBlanks(src string, s text.Span) text.Span {
	start := len(strings.TrimRight(src[:s.Start], " \t"))
	end := skipBlanks(src, s.End)
	switch first, last := start == 0 || isBreak(src[start-1]), end == len(src) || isBreak(src[end]); {
	case first && last:
		return span(start, text.NextLine(src, end))
	case first:
		return span(s.Start, end)
	}
	return span(start, s.End)
}
