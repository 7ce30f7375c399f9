"""What all SVG pictures share: the document around them, and the measuring and escaping of text."""
