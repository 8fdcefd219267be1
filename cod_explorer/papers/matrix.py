"""One matrix of a paper: where it stands, and what was read."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from cod_explorer.formats import files
from cod_explorer.formats.pdf import designs
from cod_explorer.formats.pdf.geometry import PrintedMatrix
from cod_explorer.formats.reading.options import Options
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.verify.check import check


@dataclass(frozen=True, eq=False)
class ScannedMatrix:
    """A matrix that a scan has found. One that is unread has no `design`, and a `reason`."""

    number: int  # what --matrix takes, or 0 for an area that the user has marked
    text: str
    design: Design | None = None
    reason: str = ""
    page: int | None = None  # in a PDF
    equation: str | None = None  # the number that is printed beside it there
    line: int | None = None  # in a text
    file: str | None = None  # the included file that has that line, or None for the main file
    shape: tuple[int, int] | None = field(default=None, repr=False)  # as written, if that could be told
    printed: PrintedMatrix | None = field(default=None, repr=False)
    span: tuple[int, int] | None = field(default=None, repr=False)  # in the text with its included files
    is_corrected: bool = field(default=False, repr=False)

    @staticmethod
    def of_printed(number: int, printed: PrintedMatrix, options: Options) -> ScannedMatrix:
        """Read a matrix that was found in a PDF. If its text gives no design, it is unread."""
        equation = printed.equation or None
        found = ScannedMatrix(
            number, printed.text, page=printed.page, equation=equation, shape=printed.shape, printed=printed
        )
        try:
            return replace(found, design=designs.design_of(printed, options))
        except DesignError as error:
            return replace(found, reason=designs.reason_for(error))

    def corrected(self, text: str) -> ScannedMatrix:
        """Give the matrix that the user's own text makes, in the same place."""
        changed = replace(self, text=text, is_corrected=True)
        try:
            return replace(changed, design=files.read_any(text, designs.entries_only(Options())), reason="")
        except DesignError as error:
            return replace(changed, design=None, reason=designs.reason_for(error))

    @property
    def verdict(self) -> str:
        """Give "orthogonal", "weighted", "not-orthogonal" or "unread"."""
        return "unread" if self.design is None else check(self.design).verdict

    @property
    def size(self) -> tuple[int, ...] | None:
        """Give (p, n, k). An unread matrix has only (p, n), or None if not even those could be told."""
        return self.shape if self.design is None else self.design.size

    @property
    def size_in_words(self) -> str:
        return f"{self.size[0]} × {self.size[1]}" if self.size else ""

    @property
    def place(self) -> str:
        if self.printed:
            return self.printed.place
        return f"line {self.line}" + (f" of {self.file}" if self.file else "")
