"""How `auto` makes offspring, and in which order."""

import itertools
from collections.abc import Callable, Iterator

from cutlab.core.problem import Problem
from cutlab.heuristics.gains import State
from cutlab.heuristics.network import Network
from cutlab.heuristics.population import Population
from cutlab.heuristics.refinement import Stop
from cutlab.heuristics.renormalisation import recombined
from cutlab.heuristics.trials import Rng, Trials

Operator = Callable[[Rng, int], State]  # makes one partition with about so much work
_LEAST_WORK = 100_000
_OPENING_WORK = 1_200_000
_MOST_SWEEPS = 200_000


class Breeder(Trials):
    def __init__(self, problem: Problem, network: Network, stop: Stop) -> None:
        super().__init__(problem, network, stop)
        self.population = Population(network)

    def opening(self) -> list[tuple[Operator, int]]:
        """The operators of the warm start, each with its work. Large networks get fewer."""
        n, k = self.network.n, self.network.k
        budget = min(_OPENING_WORK, 50_000 * n) * min(2, k / 2)
        work = min(max(60, 3 * n), 150 if self.replicable else 400) * self.sweep_work
        work = int(max(min(work, budget), 20 * self.sweep_work))
        cycle: list[tuple[Operator, int]] = [(self._annealed, work)]
        if self.attractive or self.problem.connected:
            levels = self._multilevel_work + work * self.problem.connected
            cycle = [
                (self._afresh, levels),
                (self._afresh, levels),
                *cycle,
                (self._crossed, levels),
            ]
        cost = sum(work + _LEAST_WORK // 4 for _, work in cycle) / len(cycle)
        count = max(1, round(budget / cost))
        opening = list(itertools.islice(itertools.cycle(cycle), count))
        if self.replicable and count > 1:
            opening += [(self._renormalised, work)] * 2
        return opening

    @property
    def _multilevel_work(self) -> int:
        return _LEAST_WORK // 2 + 100 * self.sweep_work

    def schedule(self) -> Iterator[tuple[Operator, int]]:
        """Operators without end, each with its work. Annealing gets slower round by round."""
        levels = self._multilevel_work
        for number in itertools.count(1):
            sweeps = min(_MOST_SWEEPS, int(min(200, 5 * self.network.n) * number**1.5))
            work = _LEAST_WORK + sweeps * self.sweep_work
            if self.problem.connected:
                yield self._afresh, work + levels
                yield self._crossed, work + levels
            elif self.attractive:
                for _ in range(1 + work // (2 * levels)):
                    yield self._afresh, levels
                    yield self._crossed, levels
                    yield self._crossed, levels
            yield self._annealed, work
            if self.replicable:
                yield self._renormalised, work // 8
            else:
                yield self._reheated, work

    def _afresh(self, rng: Rng, work: int) -> State:
        make = self.multilevel if rng.random() < 0.85 else self.grown
        return make(rng, self.sweeps_for(work))

    def _crossed(self, rng: Rng, work: int) -> State:
        """Multilevel refinement of one parent, which can move what another treats as a block."""
        parents = self.population.parents(rng, 2)
        if rng.random() < 0.3:
            parents[1:] = [self.multilevel(rng, 0).parts]
        return self.multilevel(rng, self.sweeps_for(work), *parents)

    def _annealed(self, rng: Rng, work: int) -> State:
        return self.annealed(rng, self.sweeps_for(work))

    def _reheated(self, rng: Rng, work: int) -> State:
        for parent in self.population.parents(rng, 1):
            return self.reheated(rng, self.sweeps_for(work), parent, rng.uniform(0.3, 0.9))
        return self._annealed(rng, work)

    def _renormalised(self, rng: Rng, work: int) -> State:
        parents = self.population.parents(rng, int(rng.integers(2, 8)))
        parts = recombined(self.network, parents, rng, self.stop, work, self.heat[0])
        return self.polished(parts, rng)
