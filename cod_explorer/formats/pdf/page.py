"""One page as PDFium gives it: pixels and glyphs. Only the worker's process may import this."""

import ctypes
import math
import sys
from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pypdfium2
from pypdfium2 import raw

from cod_explorer.formats.pdf.geometry import Box, Glyph

_FINE = 1000  # PDFium maps points to whole pixels, so the map is taken from a very large rendering
_LEAST_SIZE = 3  # points. Bitmap fonts state sizes such as 0.12, which mean nothing.
_USUAL_SIZE = 10  # points, in place of such a size
_FONT_NAME_BYTES = 99
_MOST_SLOPE = 0.02  # of a baseline that counts as level
_SURROGATES, _LOW_SURROGATES = range(0xD800, 0xE000), range(0xDC00, 0xE000)


class Page:
    """A page in our own coordinates, in which a point is the complex number across + i · down."""

    def __init__(self, page: pypdfium2.PdfPage) -> None:
        self._page = page
        self.box = Box(0, 0, *page.get_size())
        width, height = (round(side * _FINE) for side in self.box[2:])

        def shown(x: float, y: float) -> complex:
            across, down = ctypes.c_int(), ctypes.c_int()
            raw.FPDF_PageToDevice(page, 0, 0, width, height, 0, x, y, across, down)
            return complex(across.value, down.value) / _FINE

        self._origin = shown(0, 0)
        self._x_unit, self._y_unit = ((shown(*far) - self._origin) / _FINE for far in ((_FINE, 0), (0, _FINE)))

    def _shown(self, x: float, y: float) -> complex:
        """Map a point of the PDF's own coordinates to the page as it is shown, cropped and turned."""
        return self._origin + x * self._x_unit + y * self._y_unit

    def _shown_box(self, left: float, bottom: float, right: float, top: float) -> Box:
        a, b = self._shown(left, bottom), self._shown(right, top)
        return Box(min(a.real, b.real), min(a.imag, b.imag), max(a.real, b.real), max(a.imag, b.imag))

    def render(self, area: Box, scale: float, colour: bool = False, without: Iterable[Glyph] = ()) -> np.ndarray:
        """Draw an area at `scale` pixels to the point, as grey levels or as RGB. Annotations are left out."""
        left, top = round(area.left * scale), round(area.top * scale)
        width, height = max(round(area.right * scale) - left, 1), max(round(area.bottom * scale) - top, 1)
        layout = raw.FPDFBitmap_BGR if colour else raw.FPDFBitmap_Gray
        bitmap = pypdfium2.PdfBitmap.new_native(width, height, layout)
        pixels = bitmap.to_numpy()
        pixels[:] = 255
        hidden = [glyph.handle for glyph in without]
        for handle in hidden:
            raw.FPDFPageObj_SetIsActive(handle, False)
        whole = round(self.box.width * scale), round(self.box.height * scale)
        raw.FPDF_RenderPageBitmap(bitmap, self._page, -left, -top, *whole, 0, 0)
        for handle in hidden:
            raw.FPDFPageObj_SetIsActive(handle, True)
        return pixels[..., ::-1] if colour else pixels.reshape(height, width)

    @cached_property
    def _text(self) -> pypdfium2.PdfTextPage:
        return self._page.get_textpage()

    @property
    def has_text(self) -> bool:
        return self._text.count_chars() > 0

    @cached_property
    def characters(self) -> tuple[str, np.ndarray]:
        """Return the page's text in UTF-16 units, and for each a row of left, top, right and bottom."""
        text, count = self._text.raw, self._text.count_chars()
        left, right, bottom, top = (ctypes.c_double() for _ in range(4))
        corners = []
        for index in range(count):
            raw.FPDFText_GetCharBox(text, index, left, right, bottom, top)
            corners.append((left.value, right.value, bottom.value, top.value))
        own = np.array(corners).reshape(count, 4)
        shown = self._origin + own[:, :2] * self._x_unit + own[:, 2:] * self._y_unit
        boxes = np.stack([shown.real.min(1), shown.imag.min(1), shown.real.max(1), shown.imag.max(1)], 1)
        codes = (min(raw.FPDFText_GetUnicode(text, index), sys.maxunicode) for index in range(count))
        return "".join(map(chr, codes)), boxes

    def glyphs_in(self, area: Box) -> list[Glyph]:
        """List the level glyphs whose centres lie in the area."""
        return [glyph for glyph in self.glyphs_touching(area) if area.holds_centre_of(glyph.box)]

    def glyphs_touching(self, area: Box) -> list[Glyph]:
        """List the level glyphs whose boxes reach into the area."""
        starts, stops = np.hsplit(self.characters[1], 2)
        touching = ((starts < area[2:]) & (stops > area[:2]) & (starts < stops)).all(1)
        return [glyph for index in np.flatnonzero(touching).tolist() if (glyph := self._glyph(index))]

    def _glyph(self, index: int) -> Glyph | None:
        """Give the glyph of the character at this index, or None if it is a space or is not level."""
        text, (characters, boxes) = self._text.raw, self.characters
        character, box = characters[index], Box(*boxes[index].tolist())
        # Some PDFs call every mathematical letter a space, and then PDFium lists only a few of them.
        if ord(character) in _LOW_SURROGATES or character.isspace() or raw.FPDFText_IsGenerated(text, index):
            return None
        if ord(character) in _SURROGATES:  # a mathematical letter comes as two halves
            character = characters[index : index + 2].encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
        name = ctypes.create_string_buffer(_FONT_NAME_BYTES)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        raw.FPDFText_GetMatrix(text, index, matrix)
        raw.FPDFText_GetFontInfo(text, index, name, len(name), None)
        forward, up = (self._shown(*to) - self._origin for to in ((matrix.a, matrix.b), (matrix.c, matrix.d)))
        if abs(forward.imag) > _MOST_SLOPE * forward.real:
            return None
        size = abs(raw.FPDFText_GetFontSize(text, index) * up.imag)
        baseline, font = self._shown(x.value, y.value).imag, name.value.decode("ascii", "replace")
        em = size if size >= _LEAST_SIZE and math.isfinite(size) else 0
        extent = " ".join(f"{length / (em or _USUAL_SIZE):.2f}" for length in (box.width, box.height))
        shape = f"{font} {character.encode('utf-16-be', 'surrogatepass').hex()} {extent}"
        if raw.FPDFText_HasUnicodeMapError(text, index):
            character = ""
        return Glyph(character, box, baseline, em, font, shape, raw.FPDFText_GetTextObject(text, index))

    def is_in_image(self, area: Box) -> bool:
        """Tell whether an image covers the middle of the area, and over half its width."""
        images = self._page.get_objects([raw.FPDF_PAGEOBJ_IMAGE], max_depth=1)
        boxes = (self._shown_box(*image.get_bounds()) for image in images)
        return any(box.holds_centre_of(area) and box.width > area.width / 2 for box in boxes)
