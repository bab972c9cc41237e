"""SciPy's global optimisers on the five functions of optimize/internal/testfuncs, by the same rules as recal's."""
import statistics

import numpy as np
from scipy import optimize, stats

SIZE, BUDGET, GOAL = 10, 50_000, 1e-6
ROOTS = np.sqrt(np.arange(1, SIZE + 1))


def rastrigin(z):
    return z @ z + 10 * (SIZE - np.cos(2 * np.pi * z).sum())


def rosenbrock(z):
    walls = z[1:] + 1 - (z[:-1] + 1)**2
    return 100 * walls @ walls + z[:-1] @ z[:-1]


def ackley(z):
    return 20 + np.e - 20 * np.exp(-0.2 * np.sqrt(z @ z / SIZE)) - np.exp(np.cos(2 * np.pi * z).sum() / SIZE)


def schwefel(z):
    """Outside ±500, where a rotation can take it, it is mirrored and penalised."""
    excess = np.maximum(np.abs(z) - 500, 0)
    z = np.where(excess > 0, np.copysign(500 - excess % 500, z), z)
    return 418.9828872724338 * SIZE - z @ np.sin(np.sqrt(np.abs(z))) + excess @ excess / (1e4 * SIZE)


def griewank(z):
    return 1 + z @ z / 4000 - np.cos(z / ROOTS).prod()


# The function, half the width of its box, and each coordinate of its minimum.
LANDSCAPES = {
    "Rastrigin": (rastrigin, 5.12, 0), "Rosenbrock": (rosenbrock, 30, 0), "Ackley": (ackley, 32.768, 0),
    "Schwefel": (schwefel, 500, 420.9687462275036), "Griewank": (griewank, 600, 0),
}


def dual_annealing(f, box, random, _):
    optimize.dual_annealing(f, box, seed=random)


def differential_evolution(f, box, random, left):
    # Its closing local search needs some of the budget.
    optimize.differential_evolution(f, box, seed=random, maxiter=max(1, int(0.95 * left / (15 * SIZE)) - 1))


METHODS = [dual_annealing, differential_evolution]


class Stop(Exception):
    pass


def evaluations_to_goal(method, name, rotated, seed):
    """The method runs with its default settings, and is restarted until the goal. None if the budget ends first."""
    function, half_width, least = LANDSCAPES[name]
    random = np.random.RandomState(seed)
    shift = 0.4 * half_width * (random.uniform(-1, 1, SIZE) if rotated else np.sin(1 + 2.3 * np.arange(SIZE)))
    box = [(centre - half_width, centre + half_width) for centre in (shift if least else np.zeros(SIZE))]
    rotation = stats.ortho_group.rvs(SIZE, random_state=random) if rotated else np.eye(SIZE)
    minimum, values = shift + least, []

    def counted(x):
        values.append(function(least + rotation @ (x - minimum)))
        if values[-1] <= GOAL or len(values) == BUDGET:
            raise Stop
        return values[-1]

    try:
        while True:
            method(counted, box, random, BUDGET - len(values))
    except Stop:
        return len(values) if values[-1] <= GOAL else None


def score(method, name, rotated, seeds):
    """Returns the successes, and their median evaluations."""
    spent = [n for seed in range(seeds) if (n := evaluations_to_goal(method, name, rotated, seed))]
    return len(spent), round(statistics.median(spent)) if spent else 0
