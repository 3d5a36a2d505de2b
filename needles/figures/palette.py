"""The page's colours by their tokens, as the light theme has them."""

import re
from functools import cache

from ..locations import ASSETS


@cache
def light_palette() -> dict[str, str]:
    first_rule = (ASSETS / "styles/theme.css").read_text(encoding="utf-8").split("}")[0]
    return dict(re.findall(r"--([\w-]+): (#[0-9a-f]{6});", first_rule))
