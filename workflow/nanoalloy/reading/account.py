"""What a reader made of a file, in words; and the phrases that its messages are made of."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass
class Account:
    """`found` says what the file gave, `how` the way that it was read, and `left_out` what was not used."""

    found: str = ""
    how: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)  # lines of titles, remarks and footers

    def leave_out(self, reasons: Iterable[tuple[str, str]]) -> None:
        """Record pairs of a name and the reason why it is not used."""
        names: dict[str, list[str]] = {}
        for name, reason in reasons:
            names.setdefault(reason, []).append(name)
        self.left_out += [f"{listed(names[reason])} ({reason})" for reason in names]

    def in_one_line(self) -> str:
        """For a run's log."""
        left_out = [f"left out: {listed(self.left_out, 3)}"] if self.left_out else []
        return "; ".join([self.found, *dict.fromkeys(self.how), *left_out])

    def in_lines(self) -> list[str]:
        """For `nanoalloy inspect`."""
        how, left_out = "; ".join(dict.fromkeys(self.how)), listed(self.left_out, 12) or "no data"
        passed_over = [f"Passed over as text: {line_numbers(self.passed_over)}"] if self.passed_over else []
        return [self.found, f"Read as: {how}", f"Left out: {left_out}", *passed_over]


def listed(names: Iterable[str], most: int = 6) -> str:
    """The `names`, each once. Of more than `most`, the first few and the last."""
    shown = ["".join(c if c.isprintable() else " " for c in name[:100]) for name in dict.fromkeys(names)]
    return ", ".join(shown if len(shown) <= most else [*shown[: most - 1], "…", shown[-1]])


def counted(count: int, thing: str) -> str:
    """As `1 sample` or `3 samples`."""
    return f"{count} {thing}{'' if count == 1 else 's'}"


def line_numbers(lines: Iterable[int]) -> str:
    """The numbers of `lines`, as `lines 1–3, 9`."""
    present = set(lines)
    starts, ends = (sorted(line for line in present if line + side not in present) for side in (-1, 1))
    spans = (str(start) if start == end else f"{start}–{end}" for start, end in zip(starts, ends, strict=True))
    return f"line{'s' if len(present) > 1 else ''} {listed(spans)}"


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that suggests which of the `known` keys or columns was meant by `word`."""
    names = {name.lower(): name for name in known}
    close = [name for name in names if name.startswith(f"{word.lower()}_")]
    close += difflib.get_close_matches(word.lower(), names, n=1, cutoff=0.55)
    return f"Did you mean {names[close[0]]}?" if close else f"Choose from {', '.join(names.values())}."
