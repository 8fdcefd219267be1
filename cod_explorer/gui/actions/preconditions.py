"""What an action needs of the current document. Each function gives the reason why it is disabled, or None."""

from collections.abc import Callable

from cod_explorer.gui.pages.structure.editor import LINES
from cod_explorer.gui.state.document import Document
from cod_explorer.model.construct.scramble import require_room
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Kind
from cod_explorer.model.core.errors import TooLarge

Precondition = Callable[[Document], str | None] | None  # None: not even a document is needed


def any_design(document: Document) -> None:
    return None


def undoable(document: Document) -> str | None:
    return None if document.history.canUndo() else "There is nothing to undo."


def redoable(document: Document) -> str | None:
    return None if document.history.canRedo() else "There is nothing to redo."


def equation(document: Document) -> str | None:
    analysis = document.analysis
    if analysis and analysis.equation:
        return None
    return analysis.caption if analysis and analysis.caption else "The analysis has not finished."


def picture(document: Document) -> str | None:
    analysis = document.analysis
    if analysis and analysis.row:
        return analysis.problem or None
    return "The analysis has not finished."


def room_to_scramble(method: str, document: Document) -> str | None:
    store = document.draft.base.store
    try:
        require_room(method, store.slots, *store.shape, store.terms)
    except TooLarge as error:
        return str(error)
    return None


def variables(document: Document) -> str | None:
    return None if document.draft.base.variables else "The design has no variables yet."


def complex_variables(document: Document) -> str | None:
    return variables(document) or (None if document.draft.base.kind is Kind.COD else "The variables are real.")


def two_lines(axis: int, document: Document) -> str | None:
    return None if document.draft.shape[axis] > 1 else f"There is only one {LINES[axis].lower()}."


def source(document: Document) -> str | None:
    return None if document.can_be_read_again else "This design was not read from a text or a file."


def convertible(kind: Kind, document: Document) -> str | None:
    return variables(document) or edits.conversion_obstacle(document.draft.base, kind)
