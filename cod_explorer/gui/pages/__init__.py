"""The pages of the rail. Each has a folder here, which is imported when the page is first shown."""

from typing import NamedTuple


class Topic(NamedTuple):
    name: str  # in lower case, it is also the name of its folder and of its icon
    question: str


TOPICS = [
    Topic("Structure", "What is it made of, and why is it orthogonal?"),
    Topic("Identity", "Is it a known design, or another one in disguise?"),
    Topic("Code", "How well does it do on a fading channel?"),
    Topic("Sizes", "Which sizes exist?"),
    Topic("Gallery", "Known designs, to open and explore."),
    Topic("Paper", "Every matrix of a PDF, a LaTeX file or a notebook, checked."),
]
