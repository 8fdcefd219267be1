"""The process that holds PDFium, which is not safe for threads and may crash on a damaged file.

It answers the `messages` of a `PdfDocument`. PDFium is built without JavaScript and has no way to the network, and
no form, link, action or attachment is ever looked at.
"""

import faulthandler
import sys
from contextlib import closing, suppress
from dataclasses import asdict
from typing import Any

import pypdfium2
from pypdfium2 import raw

from cod_explorer.formats.pdf import limits
from cod_explorer.formats.pdf.geometry import Box
from cod_explorer.formats.pdf.messages import Message, receive, send
from cod_explorer.formats.pdf.page import Page
from cod_explorer.model.core.errors import DesignError

_PAGES_TRIED = 12  # for text, before a file is taken for a scan
_CENTIMETRE = 72 / 2.54  # points


def _opened(data: bytes) -> pypdfium2.PdfDocument:
    try:
        document = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise DesignError("The PDF is encrypted. Save a copy without its password, and open that.") from None
        raise DesignError("The PDF is damaged or incomplete, and cannot be opened. Get a fresh copy.") from None
    if len(document) > limits.MAX_PAGES:
        raise DesignError(
            f"The PDF has {len(document):,} pages, and up to {limits.MAX_PAGES:,} are read. "
            "Print the pages that matter to a new PDF."
        )
    return document


def _page_sizes(document: pypdfium2.PdfDocument) -> list[tuple[float, float]]:
    """Give the width and height of each page, once the pages have proved fit to be read."""
    sizes = []
    for index in range(len(document)):
        try:
            sizes.append(size := document.get_page_size(index))
        except pypdfium2.PdfiumError:
            raise DesignError(f"The PDF is damaged: page {index + 1:,} is missing. Get a fresh copy.") from None
        if not 1 <= min(size) <= max(size) <= limits.MAX_PAGE_SIDE:
            width, height, most = (f"{side / _CENTIMETRE:,.0f}" for side in (*size, limits.MAX_PAGE_SIDE))
            raise DesignError(
                f"Page {index + 1:,} measures {width} × {height} cm. Sides up to {most} cm are read."
            )
    for index in range(0, len(document), -(-len(document) // _PAGES_TRIED)):
        with closing(document[index]) as page:
            if Page(page).has_text:
                return sizes
    raise DesignError("The PDF has no text. It may be a scan, and scans are not read. Type the matrix instead.")


def _answer(page: Page, request: dict[str, Any]) -> Message:
    """Carry out a request about one page. Its task is "render", "read" (one area) or "find" (all its matrices)."""
    area = Box(*request["area"]) if "area" in request else page.box
    if request["task"] == "render":
        scale = min(request["scale"], (limits.MAX_PIXELS / (area.width * area.height)) ** 0.5)
        pixels = page.render(area, scale, colour=True)
        return {"height": pixels.shape[0], "width": pixels.shape[1]}, pixels.tobytes()
    from cod_explorer.formats.pdf.matrices import PageReader  # it needs SciPy, for which pages need not wait

    reader = PageReader(page, request["page"], request["names"])
    found = [reader.matrix_in(area)] if request["task"] == "read" else reader.matrices()
    return {"matrices": [asdict(matrix) for matrix in found]}, b""


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # macOS refuses, and a lower limit may be in force
            resource.setrlimit(resource.RLIMIT_AS, (limits.MAX_MEMORY, limits.MAX_MEMORY))


def serve() -> None:
    """Answer requests until the other end closes. The first request brings the file."""
    _limit_memory()
    document = None
    while message := receive(sys.stdin.buffer):
        request, data = message
        # If the program that waits for the answer has been killed, nobody else would end a page that hangs.
        faulthandler.dump_traceback_later(2 * limits.PAGE_SECONDS, exit=True)
        try:
            if document is None:
                document = _opened(data)
                answer: Message = {"sizes": _page_sizes(document)}, b""
            else:
                with closing(document[request["page"] - 1]) as page:
                    answer = _answer(Page(page), request)
        except DesignError as error:
            answer = {"error": str(error)}, b""
        faulthandler.cancel_dump_traceback_later()
        send(sys.stdout.buffer, answer)


if __name__ == "__main__":
    serve()
