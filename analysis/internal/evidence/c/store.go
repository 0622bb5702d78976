package c

import "slices"

// watch has the running routine run again when anything in a variable changes.
func (s *solver) watch(c *cell) {
	readers := c.root.readers
	if s.running == nil || len(readers) > 0 && readers[len(readers)-1] == s.running {
		return
	}
	if read := (reading{s.running, c.root}); !s.readings[read] {
		s.readings[read], c.root.readers = true, append(readers, s.running)
	}
}

func (s *solver) wake(c *cell) {
	for _, reader := range c.root.readers {
		s.schedule(reader)
	}
}

// store adds values to a cell, none of them surer than the code that runs or than floor.
func (s *solver) store(c *cell, values []value, floor level) {
	changed, grew := false, false
	for _, v := range values {
		s.steps -= 1 + len(c.values)/16
		v.level = max(v.level, floor, s.level)
		if c.exposed != never {
			if s.escape(v); s.coarse && !c.root.constant {
				continue
			}
		}
		if !fits(v, c) {
			s.escape(v)
			s.expose(c, v.level)
			continue
		}
		if s.adopt(v, c.shape); len(c.values) >= maxValues || v.derived && (c.growth > maxGrowth || len(c.values) >= maxDerived) {
			v = s.widen(v, c)
		}
		if v.kind == isStepped {
			c.values = slices.DeleteFunc(slices.Clone(c.values), func(old value) bool { return old.derived && old.kind == isNumber && old.level >= v.level })
			c.growth = maxGrowth + 1
		}
		var added bool
		c.values, added = merge(c.values, v)
		changed, grew = changed || added, grew || added && v.derived
	}
	if grew {
		c.growth++
	}
	if changed {
		s.wake(c)
	}
}

// fits reports whether the cell is laid out to hold the value.
func fits(v value, c *cell) bool {
	switch c.shape.kind {
	case shapeArray:
		return v.kind == isText
	case shapeStruct, shapeUnion, shapeClass:
		return v.kind == isRecord || v.kind == isNumber && v.number == 0
	}
	return true
}

// widen replaces a value that is one too many for a cell by one that covers it.
func (s *solver) widen(v value, c *cell) value {
	for _, held := range c.values {
		if held.sameAs(v) {
			return v
		}
	}
	if v.kind == isAddress && v.cell.isElement() && len(c.values) < 2*maxValues {
		v.cell = v.cell.parent.element(anyElement)
		return v
	}
	return s.forget(v)
}

// adopt gives allocated memory the type of the first pointer that it is put in.
func (s *solver) adopt(v value, pointer *shape) {
	if c := v.cell; v.kind == isAddress && pointer.kind == shapePointer && pointer.element.kind > shapeScalar &&
		c.root.allocated && c.parent == c.root && c.shape == opaque && len(c.children) == 0 {
		c.shape, c.root.shape = pointer.element, &shape{kind: shapeArray, element: pointer.element}
	}
}

// escape hands a value to code that is not followed, which may call it, or write through it.
func (s *solver) escape(v value) {
	at := max(v.level, s.level)
	switch v.kind {
	case isAddress, isRecord:
		c := v.cell
		if c.isElement() && v.kind == isAddress {
			c = c.parent
		}
		s.expose(c, at)
		if c.standsForOthers() {
			for _, alias := range s.aliases(c) {
				if alias.kind == isAddress {
					s.expose(alias.cell, at)
				}
			}
		}
	case isFunction:
		if at < v.entity.escaped {
			v.entity.escaped = at
			s.within(at, func() { s.escapeAll(s.invoke(v.entity, nil, nil)) })
		}
	}
}

func (s *solver) escapeAll(values []value) {
	for _, v := range values {
		s.escape(v)
	}
}

func (s *solver) expose(c *cell, at level) {
	if at = max(at, s.level); c.exposed <= at {
		return
	}
	c.exposed = at
	s.wake(c)
	s.within(at, func() {
		s.escapeAll(c.values)
		for _, child := range c.children {
			s.expose(child, at)
		}
	})
}

func (s *solver) exposeAll(places []value) {
	for _, place := range places {
		if place.kind == isAddress {
			s.expose(place.cell, place.level)
		}
	}
}

// put assigns values to each of the places that an expression may mean.
func (s *solver) put(places, values []value) {
	for _, place := range places {
		if place.kind != isAddress {
			s.escapeAll(values)
			continue
		}
		for _, v := range values {
			// A negative number marks a pin as closed, and is no other choice of pin.
			if max(v.level, place.level, s.level) < off && (v.kind != isNumber || v.number >= 0) {
				place.cell.overwritten = true
			}
		}
		s.store(place.cell, values, place.level)
	}
}

// initialize fills a cell from an initializer, which may be a list.
func (s *solver) initialize(c *cell, n *node) {
	if c.shape.kind == shapeClass {
		s.construct(c.shape, n)
		return
	}
	if n.op != opList {
		values := s.evaluate(n)
		for i, v := range values {
			if c.parent != nil || c.root.zeroed || v.kind == isNumber && v.number == 0 {
				if !c.root.constant {
					values[i].origin = c
				}
			}
		}
		c.initial = c.initial || max(n.level, s.level) <= s.running.level || !c.root.zeroed
		s.store(c, values, n.level)
		return
	}
	c.root.zeroed = true
	if c.shape.kind < shapeArray && len(n.kids) == 1 && n.kids[0].op != opDesignated && c.shape.kind != shapeOpaque {
		s.initialize(c, n.kids[0])
		return
	}
	s.initializeParts(c, n)
}

func (s *solver) initializeParts(c *cell, list *node) {
	position, length, orderly := int64(0), int64(0), true
	c.initial = c.initial || c.shape.kind == shapeArray && len(list.kids) > 1
	for _, item := range list.kids {
		var part *cell
		switch {
		case item.op == opDesignated:
			part = s.designate(c, item.kids[0], &position)
			item = item.kids[1]
		case c.shape.kind == shapeArray && item.level != list.kids[0].level:
			part, orderly = c.element(anyElement), false
		case c.shape.kind == shapeArray:
			part = c.element(position)
		case c.shape.kind == shapeStruct && position < int64(len(c.shape.fields)) && item.level == list.kids[0].level:
			part = c.fieldAt(int(position))
		case c.shape.kind == shapeOpaque && len(list.kids) == 1: // most likely a scalar, or `{0}`
			part = c
		}
		if part == nil || part.depth() > maxCellPath {
			s.escapeAll(s.evaluate(item))
			s.store(c, unknown(), item.level)
			s.expose(c, item.level)
			continue
		}
		if s.initialize(part, item); part.index != anyElement {
			position++
		}
		length = max(length, position)
	}
	if c.shape.kind == shapeArray && c.shape.length == nil && orderly && c.byKey[cellKey{index: anyElement}] == nil {
		c.length = max(c.length, length)
	}
}

// designate finds the part that `.a[1].b` names, and moves position to where it starts. It may return nil.
func (s *solver) designate(c *cell, designator *node, position *int64) *cell {
	if designator.op == opList {
		return c
	}
	if designator.op != opField && designator.op != opIndex {
		return nil
	}
	outermost := designator.kids[0].op == opList
	if c = s.designate(c, designator.kids[0], position); c == nil {
		return nil
	}
	if designator.op == opField {
		if i, found := c.shape.field(designator.text); found && outermost {
			*position = int64(i)
		}
		return s.member(c, designator.text)
	}
	if c.shape.kind != shapeArray {
		return nil
	}
	if index := s.evaluate(designator.kids[1]); len(index) == 1 && index[0].kind == isNumber {
		if outermost {
			*position = index[0].number
		}
		return c.element(index[0].number)
	}
	return c.element(anyElement)
}
