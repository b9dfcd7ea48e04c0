"""What the app remembers between launches."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import platformdirs

from cgcolor.data import write_atomically
from cgcolor.solver.params import OPTIONS, Params
from cgcolor.solver.storage.records import build

VERSION = 1
MAX_RECENT = 8


def settings_path() -> Path:
    return platformdirs.user_config_path("cgcolor", appauthor=False) / "settings.json"


@dataclass
class Settings:
    params: Params = field(default_factory=Params)
    jobs: int = 1
    theme: str = ""
    recent: list[str] = field(default_factory=list)
    readings: dict[str, Any] = field(default_factory=dict)  # see remembered.py

    @classmethod
    def load(cls) -> tuple[Settings, str | None]:
        """The stored settings; or the defaults, and a warning."""
        path = settings_path()
        try:
            return cls._from_json(json.loads(path.read_bytes())), None
        except (FileNotFoundError, NotADirectoryError):
            return cls(), None
        except OSError as error:
            return cls(), f"Cannot read {path}: {error.strerror}. Using the default settings."
        except (ValueError, TypeError, RecursionError) as error:
            with suppress(OSError):  # the next save would replace what may be a user's edits
                write_atomically(path.with_suffix(".damaged.json"), path.read_bytes())
            return cls(), f"The settings in {path} are damaged ({error}). Using the defaults."

    @classmethod
    def _from_json(cls, stored: Any) -> Settings:
        if not isinstance(stored, dict):
            raise TypeError("they are not a JSON object")
        for name, kind in (("params", dict), ("jobs", int), ("theme", str), ("recent", list)):
            if not isinstance(stored.get(name, kind()), kind):
                raise TypeError(f"{name} has the wrong type")
        settings = build(cls, stored | {"params": build(Params, stored.get("params", {}))})
        settings.recent = [path for path in settings.recent if isinstance(path, str)]
        settings.readings = settings.readings if isinstance(settings.readings, dict) else {}
        return settings

    def save(self) -> None:
        """Raises OSError."""
        path = settings_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        kept = {
            name: value for name, value in vars(self.params).items() if OPTIONS[name].remembered
        }
        stored = json.dumps({"version": VERSION, **vars(self), "params": kept}, indent=2)
        write_atomically(path, f"{stored}\n", private=True)

    def remember(self, path: str) -> None:
        self.recent = list(dict.fromkeys([path, *self.recent]))[:MAX_RECENT]
