"""Figures are drawn once, with a pen. The PDF, an SVG file and the window each bring their own."""
