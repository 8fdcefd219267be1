"""Takes docs/images/paper.png, of a short paper that pdflatex typesets here. It has one typo, on purpose."""

import subprocess
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from cod_explorer.gui.window import MainWindow

PICTURE = Path(__file__).parent / "images" / "paper.png"
PAPER = r"""
\documentclass[11pt,twocolumn]{article}
\usepackage{amsmath,mathptmx}
\usepackage[paperwidth=178mm,paperheight=230mm,margin=13mm,columnsep=7mm]{geometry}
\newcommand{\code}[2]{\begin{equation}#1=\begin{bmatrix}#2\end{bmatrix}\end{equation}}
\begin{document}
\twocolumn[\centering\LARGE A Few Space-Time Block Codes\vspace{5mm}]
\section{Two antennas}
A space-time block code sends the entries of a matrix, with one column for each antenna and one row for each
time slot. Alamouti's code
\code{G_2}{x_1 & x_2 \\ -x_2^* & x_1^*}
has orthogonal columns whatever the symbols are. So the receiver can decide on each symbol alone.
\section{Four antennas}
No such code for four antennas has rate one. The best has three symbols in four slots:
\code{C}{x_1 & x_2 & x_3 & 0 \\ -x_2^* & x_1^* & 0 & x_3 \\ -x_3^* & 0 & x_1^* & x_2 \\ 0 & -x_3^* & x_2^* & x_1}
Jafarkhani's code keeps rate one, and gives up half of the orthogonality:
\code{Q}{x_1 & x_2 & x_3 & x_4 \\ -\overline{x_2} & \overline{x_1} & -\overline{x_4} & \overline{x_3} \\
  -\overline{x_3} & -\overline{x_4} & \overline{x_1} & \overline{x_2} \\ x_4 & -x_3 & -x_2 & x_1}
Its symbols are decided in pairs.
\newpage
\section{Three antennas}
A real design, followed by its conjugate, gives rate one half:
\code{G_3}{x_1 & x_2 & x_3 \\ -x_2 & x_1 & -x_4 \\ -x_3 & x_4 & x_1 \\ -x_4 & -x_3 & x_2 \\
  x_1^* & x_2^* & x_3^* \\ -x_2^* & x_1^* & -x_4^* \\ -x_3^* & x_4^* & x_1^* \\ -x_4^* & -x_3^* & x_2^*}
Sums of symbols raise the rate to three quarters, with no antenna ever silent:
{\footnotesize\setlength{\arraycolsep}{3pt}\renewcommand{\arraystretch}{1.35}
\code{H_3}{x_1 & x_2 & \frac{x_3}{\sqrt2} \\ -x_2^* & x_1^* & \frac{x_3}{\sqrt2} \\
  \frac{x_3^*}{\sqrt2} & \frac{x_3^*}{\sqrt2} & \frac{-x_1-x_1^*+x_2-x_2^*}{2} \\
  \frac{x_3^*}{\sqrt2} & -\frac{x_3^*}{\sqrt2} & \frac{x_2+x_2^*+x_1-x_1^*}{2}}}
\section{The channel}
The gains from $n$ antennas to $m$ are
\code{H}{h_{11} & \cdots & h_{1m} \\ \vdots & \ddots & \vdots \\ h_{n1} & \cdots & h_{nm}}
\end{document}
"""


def take_paper_picture(window: MainWindow) -> None:
    """Open the paper in the window, choose the matrix with the typo, save the picture, and close the paper."""

    def wait() -> None:
        until = time.monotonic() + 0.4
        while not window.workspace.jobs.idle or time.monotonic() < until:
            QApplication.processEvents()

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "codes.tex").write_text(PAPER, "utf-8")
        subprocess.run(["pdflatex", "-halt-on-error", "codes.tex"], cwd=folder, check=True, capture_output=True)
        window.file_actions.open([Path(folder, "codes.pdf")])
        wait()
    view = window.page.current
    view.tab.list.choose([item.assessment.tone for item in view.tab.paper.items].index("bad"))
    wait()
    window.grab().save(str(PICTURE))
    view.close_paper(0)
