package c

import "strings"

// matchBrackets finds the partner of each opening bracket.
func (p *parser) matchBrackets(tokens []token) {
	p.tokens, p.partner = tokens, make([]int32, len(tokens))
	var open []int32
	for i, t := range tokens {
		switch last := len(open) - 1; {
		case t.nesting() > 0:
			open = append(open, int32(i))
		case t.nesting() == 0:
		case last >= 0 && closerOf(tokens[open[last]]) == t.text:
			open, p.partner[open[last]] = open[:last], int32(i)
		default:
			p.mendBrackets(tokens)
			return
		}
	}
	if len(open) > 0 {
		p.mendBrackets(tokens)
	}
}

func closerOf(opener token) string {
	i := strings.Index("([{", opener.text)
	return ")]}"[i : i+1]
}

// mendBrackets closes the brackets that are left open and drops those that close nothing, so
// that code is read while it is being typed.
func (p *parser) mendBrackets(tokens []token) {
	p.tokens, p.partner = nil, nil
	var open []int32
	due := func() string { return closerOf(p.tokens[open[len(open)-1]]) }
	closeLast := func() {
		last, closer := open[len(open)-1], token{text: due()}
		open, p.partner[last] = open[:len(open)-1], int32(len(p.tokens))
		p.tokens, p.partner = append(p.tokens, closer), append(p.partner, 0)
	}
	for i, t := range tokens {
		if t.nesting() >= 0 {
			if t.nesting() > 0 {
				open = append(open, int32(len(p.tokens)))
			}
			p.tokens, p.partner = append(p.tokens, t), append(p.partner, 0)
			continue
		}
		for t.text == "}" && len(open) > 0 && due() != "}" {
			p.unmatched = &tokens[i]
			closeLast()
		}
		if len(open) > 0 && due() == t.text {
			closeLast()
		} else {
			p.unmatched = &tokens[i]
		}
	}
	for len(open) > 0 {
		p.unmatched = &p.tokens[open[len(open)-1]]
		closeLast()
	}
}
