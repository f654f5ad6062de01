"""The choices that decide what a run makes, checked before any recording is opened."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from typing import Any

from ..core import checks
from ..errors import TvarError
from ..praat.textgrid_encoding import checked_encoding

# Each analysis, in the order of its tiers, and the settings that it takes.
ANALYSES = {
    "changes": ("false_alarm", "per", "band", "p", "q", "window_length"),
    "boundaries": ("sensitivity",),
    "glottal": ("method", "pitch_floor", "pitch_ceiling"),
    "egg": ("egg_channel",),
    "flow": (),
    "formants": ("ceiling", "shares"),
    "intervals": ("band", "p", "q"),
}
_NEED_GLOTTAL = {"egg", "flow"}  # to be scored, and to find the closed phases
_MAKE_TABLES = {"egg", "formants", "intervals"}


@dataclass(frozen=True)
class Settings:
    """See `annotate`. None leaves a value to the analysis. Made by `checked_settings`."""

    find: tuple[str, ...]
    channel: int | None = None
    tier: str | int | None = None
    labels: tuple[str, ...] | None = None
    from_time: float | None = None
    to_time: float | None = None
    encoding: str | None = None
    false_alarm: float | None = None
    per: str | None = None
    band: tuple[float, ...] | None = None
    p: int | None = None
    q: int | None = None
    window_length: float | None = None
    sensitivity: float | None = None
    method: str | None = None
    pitch_floor: float | None = None
    pitch_ceiling: float | None = None
    egg_channel: int | None = None
    ceiling: float | None = None
    shares: tuple[float, ...] | None = None
    figure: bool = False
    tables: bool = False
    in_place: bool = False

    def of(self, analysis: str) -> dict[str, Any]:
        """The keyword arguments that were given for one analysis."""
        return {name: value for name in ANALYSES[analysis] if (value := getattr(self, name)) is not None}

    def stored(self) -> dict[str, Any]:
        """What was chosen, as JSON holds it. Leaving out the rest lets later releases add settings."""
        chosen = {name: v for name, v in asdict(self).items() if v is not None and v is not False}
        chosen.pop("tables", None)  # A corpus run always has them.
        return {name: list(value) if isinstance(value, tuple) else value for name, value in chosen.items()}


def checked_settings(**given: Any) -> Settings:
    """Settings of plain types. A setting that no chosen analysis would use is refused."""
    values = {name: _plain(name, value) for name, value in given.items() if value is not None}
    find = values["find"]
    for name in (field.name for field in fields(Settings)):
        users = [analysis for analysis, names in ANALYSES.items() if name in names]
        if name in values and users and not set(users) & set(find):
            raise TvarError(f"{name} is a setting of {users[0]!r}. Add that to --find, or leave it out.")
    for need in ("labels", "shares", "intervals"):
        if (need in values or need in find) and "tier" not in values:
            raise TvarError(f"{need!r} needs a tier of the TextGrid. Name one with --tier.")
    values["tables"] = values.get("tables", False) or bool(_MAKE_TABLES & set(find))
    return Settings(**values)


def _plain(name: str, value: Any) -> Any:
    match name:
        case "find":
            words = [word.strip() for word in value.split(",")] if isinstance(value, str) else value
            wanted = {checks.choice("find", word, ANALYSES) for word in _several(name, words)}
            wanted |= {"glottal"} if wanted & _NEED_GLOTTAL else set()
            return tuple(analysis for analysis in ANALYSES if analysis in wanted)
        case "labels":
            return tuple(map(str, _several(name, [value] if isinstance(value, str) else value)))
        case "band" | "shares":
            most = 1 if name == "shares" else float("inf")
            return tuple(checks.number(name, number, 0, most) for number in _several(name, value))
        case "tier" if isinstance(value, str):
            return value
        case "tier" | "channel" | "egg_channel" | "p" | "q":
            return checks.whole(name, value, 1)
        case "false_alarm":
            return checks.probability(name, value)
        case "sensitivity":
            return checks.number(name, value, 0, 1)
        case "per":
            return checks.choice(name, value, ("test", "second"))
        case "method":
            from ..analysis.glottal import METHODS

            return checks.choice(name, value, METHODS)
        case "encoding":
            return checked_encoding(value)
        case "from_time" | "to_time":
            return checks.number(name, value)
        case "figure" | "tables" | "in_place":
            return bool(value)
        case _:
            return checks.positive(name, value)


def _several(name: str, values: Any) -> list[Any]:
    if not isinstance(values, Iterable) or not (listed := list(values)):
        raise TvarError(f"{name} must be a list with at least one item, not {values!r:.60}.")
    return listed
