"""The names that simulators usually give to their channels, signals, sources of symbols and functions.

They tell what may stand for a symbol and which candidate is likely. They never decide a coefficient.
"""

import re

# Patterns for one whole name, which may be the field of a structure
CHANNEL = re.compile(
    r"(?i)(?:.*\.)?(?:h[a-z]?(?:[0-9]+[a-z]?)?(?:_\w+)?$|h(?:mat|eff|eq|est|rx|tx|mod|hat)|ch(?:an|[0-9_]|$)|fad|ray)"
)
GAIN_IF_GAUSSIAN = re.compile(r"(?i)g[0-9]*|gains?|alpha[0-9]*")
SIGNAL_OR_NOISE = re.compile(r"(?i)(?:.*\.)?(?:[yrn][0-9]*(?:_\w+)?$|rx|rec|.*nois)")
SYMBOLS = re.compile(r"(?i)[sxz][0-9]*|sym\w*|data")
DESIGN_NAME = re.compile(r"[A-GK-QS-X][0-9]*")  # a capital letter that is no usual name of a channel or a signal
SCALE = re.compile(r"(?i)(?:.*\.)?(?:scal|norm|amp)\w*")
MODULATOR = re.compile(r"(?i)(?:[pq]am|psk)_?mod")
ENCODER = re.compile(r"(?i).*(?:alamouti|stbc|sfbc).*")
KEEPS_SYMBOLS = re.compile(r"(?i).*(?:fft|norm|mean|abs|leav|filter|sample|single|double|type).*")  # is no encoder
RECEIVER = re.compile(r"(?i)(?!.*(?:enc|sim|ber)).*(?:decod|detect|combin|equali[sz]|demod)")  # and does no more

# Patterns that are sought in the text of a statement
SOURCE = re.compile(  # anything that may give symbols
    r"(?i)rand|rnorm|runif|mod(?:ul\w*)?\s*\(|map|qam|psk|sym|input|load|read|constel|choice|sample|normal\(|gauss|bits"
)
RANDOM = re.compile(r"(?i)rand|normal\(|wgn\(")
FADING = re.compile(r"(?i)rand|normal|wgn|chan|rayl|fad")
GAUSSIAN = re.compile(r"randn|normrnd|normal\(|wgn\(")
DISCRETE = re.compile(  # the ways to draw bits or the points of a constellation
    r"rand(?:i|int|src)\(|(?:integers|choice|pskmod|qammod)\(|(?:sign|round)\([\w.]*rand|rand\w*\([^()]*\)\s*[<>]"
)
COMPLEX = re.compile(  # the signs of points off the real axis
    r"(?i:qam|qpsk|8psk)|pskmod\(.*,\s*(?:4|8|16|32|64)\s*[,)]|[-+,]\s*(?:1[ij]\b|[ij]\s*\*)|exp\(.*[0-9][ij]\b.*/"
)
NEW_EACH_TIME = re.compile(r"(?i)rand|choice|datasample|normal|wgn|integers|uniform|input|read|next|pop")
