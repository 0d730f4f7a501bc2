"""Finding the files and the code that the config names."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..user_code import code_of, file_of, is_users
from .schema import ConfigError


def locate(path: str, folders: Sequence[Path]) -> str | None:
    """Return the path as it is if that exists, or else below the first folder that has it."""
    given = Path(path).expanduser()
    for candidate in (given, *(folder / given for folder in folders)):
        if candidate.exists():
            return str(candidate)
    return None


def named_code(config: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Yield each key that names a user's code, with its section and its name in that section."""
    fields = {
        "baselines": ("estimator", "function"),
        "solvers": ("function",),
        "measures": ("function",),
        "data": ("source",),
    }
    for part, names in fields.items():
        for name, section in config[part].items():
            for field in names:
                if is_users(section.get(field, "")):
                    yield f"{part}.{name}.{field}", section, field


def locate_code(config: dict[str, Any], folders: Sequence[Path]) -> None:
    """Replace the path of each of the user's Python files by the place where it is found."""
    for key, section, field in named_code(config):
        if file := file_of(section[field]):
            found = locate(file, folders)
            if found is None:
                raise ConfigError(key, f"there is no file {file!r}, here or beside the config")
            section[field] = found + section[field].removeprefix(file)
        try:
            code_of(section[field])
        except ValueError as error:
            raise ConfigError(key, str(error)) from None
