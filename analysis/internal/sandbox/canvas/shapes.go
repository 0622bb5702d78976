package canvas

import (
	"image"
	"math"
	"slices"
)

// Outline paints the one-pixel edge of a box.
func (c *Canvas) Outline(x, y, width, height int, colour Colour) {
	if width <= 0 || height <= 0 {
		return
	}
	c.Fill(x, y, width, 1, colour)
	c.Fill(x, y+height-1, width, 1, colour)
	c.Fill(x, y, 1, height, colour)
	c.Fill(x+width-1, y, 1, height, colour)
}

// Rounded paints a box with round corners, solid or as a one-pixel edge.
func (c *Canvas) Rounded(x, y, width, height, radius int, colour Colour, solid bool) {
	radius = max(min(radius, width/2, height/2), 0)
	// inset is how far a row starts from the side of the box.
	inset := func(row int) int {
		depth := radius - min(row, height-1-row)
		if depth <= 0 {
			return 0
		}
		r, d := float64(radius), float64(depth)
		return radius - int(math.Sqrt(max(float64(r*r)+r-1-float64(d*d), 0)))
	}
	for row := max(-y, 0); row < min(height, c.bounds.Dy()-y); row++ {
		from := inset(row)
		if solid || row == 0 || row == height-1 {
			c.Fill(x+from, y+row, width-2*from, 1, colour)
			continue
		}
		run := min(max(inset(row-1)-from, inset(row+1)-from, 1), width)
		c.Fill(x+from, y+row, run, 1, colour)
		c.Fill(x+width-from-run, y+row, run, 1, colour)
	}
}

// Circle paints a disc or a ring.
func (c *Canvas) Circle(x, y, radius int, colour Colour, solid bool) {
	if radius > 0 {
		c.Rounded(x-radius, y-radius, 2*radius+1, 2*radius+1, radius, colour, solid)
	}
}

// Line paints a segment with both its ends.
func (c *Canvas) Line(from, to image.Point, colour Colour) {
	size := to.Sub(from)
	if max(size.X, -size.X) >= max(size.Y, -size.Y) {
		for x := max(min(from.X, to.X), 0); x <= min(max(from.X, to.X), c.bounds.Dx()); x++ {
			c.Fill(x, between(from.Y, to.Y, x-from.X, size.X), 1, 1, colour)
		}
		return
	}
	for y := max(min(from.Y, to.Y), 0); y <= min(max(from.Y, to.Y), c.bounds.Dy()); y++ {
		c.Fill(between(from.X, to.X, y-from.Y, size.Y), y, 1, 1, colour)
	}
}

// Triangle paints a triangle, solid or as three lines.
func (c *Canvas) Triangle(corners [3]image.Point, colour Colour, solid bool) {
	for i, corner := range corners {
		c.Line(corner, corners[(i+1)%3], colour)
	}
	if !solid {
		return
	}
	slices.SortFunc(corners[:], func(a, b image.Point) int { return a.Y - b.Y })
	top, middle, bottom := corners[0], corners[1], corners[2]
	for y := max(top.Y, 0); y <= min(bottom.Y, c.bounds.Dy()); y++ {
		from, to := top, middle
		if y >= middle.Y {
			from, to = middle, bottom
		}
		long, short := between(top.X, bottom.X, y-top.Y, bottom.Y-top.Y), between(from.X, to.X, y-from.Y, to.Y-from.Y)
		c.Fill(min(long, short), y, max(long, short)-min(long, short)+1, 1, colour)
	}
}

// between returns the point that lies part/whole of the way from a to b.
func between(a, b, part, whole int) int {
	if whole == 0 {
		return a
	}
	return a + int(math.Round(float64(b-a)*float64(part)/float64(whole)))
}
