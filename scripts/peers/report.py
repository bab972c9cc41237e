"""The table. A ratio is rounded down, and shown only if recal's fit is at least as good as the one that it is set against."""
from typing import NamedTuple, Optional

# Two fits are equally good if their errors differ by this share, which is about what stopping rules leave.
SAME_FIT = 1e-4


class Line(NamedTuple):
    task: str
    ours: str
    theirs: str = ""
    ratio: str = ""
    target: str = ""
    # None is for a line that has no target.
    met: Optional[bool] = None
    fit: str = ""

    def __str__(self):
        verdict = {True: "met", False: "MISSED", None: ""}[self.met]
        return LAYOUT.format(*self[:5], verdict, self.fit).rstrip()


LAYOUT = "{:42} {:>10} {:>10} {:>8} {:>9}  {:6}  {}"
HEADER = LAYOUT.format("task", "recal", "against", "ratio", "target", "", "fit")


def duration(seconds):
    scale, unit = (1, "s") if seconds >= 0.9995 else (1e3, "ms") if seconds >= 0.9995e-3 else (1e6, "us")
    return f"{scale * seconds:.3g} {unit}"


def race(task, ours, theirs, target, as_good, fit):
    ratio = theirs / ours
    shown = "refused" if not as_good else f"{int(ratio):,}x" if ratio >= 10 else f"{int(100 * ratio) / 100:.2f}x"
    met = bool(as_good and ratio >= target) if target else None
    return Line(task, duration(ours), duration(theirs), shown, f"{target:,}x" if target else "", met, fit)


def race_on_rmse(task, ours, theirs, target, our_rmse, their_rmse, note=""):
    as_good = our_rmse <= their_rmse * (1 + SAME_FIT)
    return race(task, ours, theirs, target, as_good, f"vol RMSE {our_rmse:.7f} against {their_rmse:.7f}{note}")
