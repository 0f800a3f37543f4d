"""The codes of logs, pictures and what a flight came to."""

from .code import Code

CODES: dict[str, Code] = {
    "unfinished": Code("The aircraft did not finish its tour, or its return."),
}
