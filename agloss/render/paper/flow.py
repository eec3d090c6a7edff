"""Filling pages from the top down."""

from PySide6.QtCore import QRectF, QSizeF

from agloss.render.paper.marks import Face, Fill, Page, Words

MARGIN = 60


class Flow:
    def __init__(self, size: QSizeF) -> None:
        self.size = size
        self.width, self.height = size.width() - 2 * MARGIN, size.height() - 2 * MARGIN - 10
        self.pages = [Page()]
        self.top = float(MARGIN)
        self._held: list[tuple[str, Face, float]] = []

    @property
    def left_on_page(self) -> float:
        return MARGIN + self.height - self.top

    def new_page(self) -> None:
        self.pages.append(Page())
        self.top = MARGIN

    def finish_page(self) -> None:
        if self.top > MARGIN:
            self.new_page()

    def space(self, height: float) -> None:
        self.top += height * (self.top > MARGIN)

    def hold(self, heading: str, face: Face, space_after: float) -> None:
        """A heading waits for what follows it, so that it never ends a page."""
        self._held.append((heading, face, space_after))

    def make_room(self, height: float, least: float = 0.0) -> None:
        """For a block to stay whole. One that no page could hold needs only `least`."""
        held, self._held = self._held, []
        headings = sum(self.text_height(text, face) + after for text, face, after in held)
        needed = headings + (height if headings + height <= self.height else least)
        if needed > self.left_on_page and self.top > MARGIN:
            self.new_page()
        for text, face, after in held:
            self.write(text, face)
            self.space(after)

    def text_height(self, text: str, face: Face, indent: float = 0.0) -> float:
        return len(face.wrapped(text, self.width - 2 * indent)) * face.line_height if text else 0.0

    def write(self, text: str, face: Face, indent: float = 0.0, tint: str | None = None) -> None:
        for line in face.wrapped(text, self.width - 2 * indent) if text else ():
            if face.line_height > self.left_on_page:
                self.new_page()
            if tint:
                # A little over, so that no hairline shows between lines.
                self.fill(face.line_height + 1, tint)
            self.put(line, face, indent)
            self.top += face.line_height

    def put(self, line: str, face: Face, left: float, down: float = 0.0) -> None:
        self.pages[-1].marks.append(Words(line, face, MARGIN + left, self.top + down))

    def fill(self, height: float, colour: str, width: float | None = None, left: float = 0.0) -> None:
        self.pages[-1].marks.append(Fill(QRectF(MARGIN + left, self.top, width or self.width, height), colour))
