"""The one typeface, shipped with the program so that subscripts, stars and radicals render everywhere."""

from functools import cache
from importlib.resources import files

from PySide6.QtGui import QFont, QFontDatabase


@cache
def family() -> str:
    data = (files("cod_explorer.resources") / "fonts" / "DejaVuSans.ttf").read_bytes()
    return QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFontFromData(data))[0]


@cache
def font(pixels: int, bold: bool = False) -> QFont:
    face = QFont(family())
    face.setPixelSize(pixels)
    face.setBold(bold)
    return face
