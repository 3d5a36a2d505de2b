"""What a recording says where the dashboard speaks of a live run or of its server."""

import re
from functools import lru_cache

from ..server.visits import UNEXPECTED

TABS = {"live": "Replay"}
_INSTEAD = {
    r'(?<=<span class="phase busy">)[^<]*': "Replaying",
    r'(?<=<span class="phase ">)Finished': "End of the recording",
    r"^(Measured in|Provisional, from) this run$": r"\1 this recorded run",
    r"<b>Live:</b> measured in the run": "<b>Recorded:</b> measured in the run",
    r"<b>Live and precomputed:</b>": "<b>Recorded and precomputed:</b>",
    r"Your own runs join as ◆\.\s*": "",
    r"Click any symbol to run that point live": "Click a symbol to see the nearest recorded run",
    r"made on the server for this race": "recorded for this race",
    r" For measurements, use the Live view\.": "",
    r"They are those of the Live view too\. A change starts a new race\.": "These were recorded.",
    r"; a denser one takes longer to simulate": "",
    r"(?<=It leaves out )your earlier runs; ": "",
    r"\bin this run(?=\.</p>$|, and inferred from its )": "in this recorded run",
    r"Choose <b>Auto</b> to measure[^<]*": "",
    r"(^|(?<=>))your runs($|(?=</span>))": "this run",
    r"Each run you make adds a point; (\w)": lambda found: found[1].upper(),
    r"Each run adds a point\.": "",
    r"Go back to the start of this run": "Go back to the start of this recording",
    r"Stop or continue the run and": "Stop or continue the recording and",
    r"for as long as it runs": "as they did when it ran",
    r"; the run goes on\.": ".",
}


@lru_cache(maxsize=4096)
def reworded(text: str) -> str:
    if UNEXPECTED in text:
        raise RuntimeError("a part of the page has failed while it was being recorded")
    for pattern, instead in _INSTEAD.items():
        text = re.sub(pattern, instead, text)  # type: ignore[call-overload]
    return text
