"""What PANEL_BASIC_AUTH means. Panel takes a missing file's name as the password for everyone."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from .errors import InputError

_LIKE_A_PATH = r"(?is)([.~]*|[a-z]:)[/\\].*|.*\.(json|txt|csv|ya?ml|toml|ini|cfg|conf|env)"


@cache  # so that a file which is removed later stays one
def names_a_file(setting: str) -> bool:
    path = Path(setting)
    with suppress(OSError):  # too long for a file name
        if path.exists() or (len(path.parts) > 1 and path.parent.is_dir()):
            return True
    return bool(re.fullmatch(_LIKE_A_PATH, setting))


def check_accounts(setting: object) -> None:
    if isinstance(setting, str) and names_a_file(setting) and not Path(setting).is_file():
        raise InputError(
            f"the file of accounts {setting} does not exist. If that was meant as a password,"
            " choose one that does not look like a path"
        )
