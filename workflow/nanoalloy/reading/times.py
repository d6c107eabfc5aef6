"""Times, as the names of samples and the headers of columns give them."""

import re

HOUR_S = 3600.0  # a clock that starts later shows the time of day, and not the time since the start
_UNITS = {
    r"ms|msec|millisec\w*": 1e-3,
    r"s|secs?|seconds?|sek\w*": 1.0,
    r"mins?|minut\w*": 60.0,
    r"h|hrs?|hours?|std|stunden?": HOUR_S,
    r"d|days?": 24 * HOUR_S,
}
_UNIT = "|".join(_UNITS)
_NUMBER = r"\d+(?:[.,]\d+)?"
_TERM = rf"({_NUMBER})[ _]?({_UNIT})(?![a-z])"  # as `2.5 min`
_DURATION = re.compile(
    r"(?:(?<![^\W_])|(?<=(?<![a-z])t))"  # at the start of a word, or after a lone t
    r"(?<!\d[.,])"  # and not within a number,
    rf"(?:{_TERM} ?)+",  # as `1h30min`
    re.IGNORECASE,
)
_NUMBERED_TIME = re.compile(  # as `t_4` or `Time (min) = 2`
    rf"(?:(?<![A-Za-z])t|(?i:time))[ _]*(?P<unit>[(\[]\w+[)\]])?[ _=:]*(?P<number>{_NUMBER})$"
)
_CLOCK = re.compile(
    r"(?:(?P<days>\d+)(?:[.:]| ?d(?:ays?)?,? )(?=\d+:\d+:))?"  # as `1.` or `1 day, `
    r"(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)"
)


def unit_in(label: str) -> str | None:
    """The unit of time in a `label` such as `Time (min)`, `t/s` or `time_h`, as it is written there."""
    return next((word for word in re.findall(r"[^\W\d_]+", label) if re.fullmatch(_UNIT, word, re.IGNORECASE)), None)


def seconds_per_unit(label: str) -> float | None:
    """The length in s of the unit in `label`, if it has one."""
    word = unit_in(label) or ""
    return next((seconds for unit, seconds in _UNITS.items() if re.fullmatch(unit, word, re.IGNORECASE)), None)


def clock_s(text: str) -> float | None:
    """The seconds in a `text` such as h:mm:ss, with or without days in front."""
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    return sum(_value(part or "0") * s for part, s in zip(clock.groups(), (24 * HOUR_S, HOUR_S, 60, 1), strict=True))


def time_in_name(name: str) -> float | None:
    """The time in s in a `name` such as `120 s`, `Au 2.5min`, `1h30min`, `0:02:00` or `t_4`, which is in s."""
    if (clock := _CLOCK.search(name)) and clock["days"] and "d" in clock[0]:
        return clock_s(clock[0])  # as `1 day, 6:00:00`, of which the terms below would see only the day
    if durations := [duration[0] for duration in _DURATION.finditer(name)]:
        terms = re.findall(_TERM, durations[0], re.IGNORECASE)
        # `2D` or `3H` is a label, as of a well. Two durations, as of heating and of rest, are no one time.
        if len(durations) > 1 or any(unit in ("D", "H", "S") and f" {unit}" not in name for _, unit in terms):
            return None
        return sum(_value(number) * (seconds_per_unit(unit) or 0) for number, unit in terms)
    if numbered := _NUMBERED_TIME.search(name):
        seconds = seconds_per_unit(numbered["unit"] or "s")
        return None if seconds is None else seconds * _value(numbered["number"])
    return clock_s(name)


def _value(number: str) -> float:
    return float(number.replace(",", "."))
