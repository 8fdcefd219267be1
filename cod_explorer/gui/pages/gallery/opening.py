"""Opens a design of the gallery, unless it is open already."""

from cod_explorer.gallery.catalogue import KnownDesign, known_designs
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.workspace import Workspace


def known_design_in(document: Document | None) -> KnownDesign | None:
    """Give the known design that the document holds, if it has not been edited."""
    if document is None or document.draft.changes:
        return None
    design = document.draft.base
    return next((x for x in known_designs() if x.name == design.title and x.design == design), None)


def open_known_design(workspace: Workspace, known_design: KnownDesign) -> None:
    for document in workspace.documents:
        if known_design_in(document) is known_design:
            return workspace.select(document)
    workspace.add(known_design.design)
