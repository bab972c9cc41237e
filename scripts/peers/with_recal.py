"""recal's side: the program internal/bench/driver, and Go benchmarks for what has no input to share."""
import functools
import json
import re
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SCRATCH = tempfile.TemporaryDirectory(prefix="compare-peers-")


def output(*command, stdin=None):
    done = subprocess.run(command, cwd=ROOT, input=stdin, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


@functools.cache
def driver():
    path = f"{SCRATCH.name}/driver"
    output("go", "build", "-ldflags=-s -w", "-o", path, "./internal/bench/driver")
    return path


def measure(task, **inputs):
    """Returns the mean CPU time of the task's cases, and the values fitted in each."""
    result = json.loads(output(driver(), task, stdin=json.dumps(inputs, default=lambda array: array.tolist())))
    return result["seconds"], result["values"]


def smiles(surface):
    return [smile._asdict() for smile in surface]


def search(model, method, surfaces, start=None):
    return measure("search", model=model, method=method, surfaces=list(map(smiles, surfaces)), start=start)


def job(surfaces, before=None):
    return measure("job", surfaces=list(map(smiles, surfaces)), before=before and smiles(before))


def benchmark(package, pattern, *flags):
    """Returns the metrics, by unit, of each benchmark that matches, by the last part of its name.

    Of several runs it keeps the fastest.
    """
    text = output("go", "test", f"./{package}", "-run", "^$", "-bench", pattern, *flags)
    found = {}
    for name, figures in re.findall(r"^Benchmark(\S+?)(?:-\d+)?\s+\d+\s+(.+)$", text, re.MULTILINE):
        words = figures.split()
        found.setdefault(name.split("/")[-1], []).append(dict(zip(words[1::2], map(float, words[::2]))))
    if not found:
        raise RuntimeError(f"no benchmark of {package} matches {pattern}")
    return {name: min(runs, key=lambda metrics: metrics["ns/op"]) for name, runs in found.items()}
