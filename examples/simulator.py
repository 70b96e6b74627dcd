"""An event simulation that asks an oracle after every event: links break and are mended over some years.

Usage: python examples/simulator.py [YEARS]
"""

import heapq
import math
import random
import sys

import ftdiam as fd

HOURS_PER_YEAR = 8766
HOURS_TO_REPAIR = 12
KM_YEARS_PER_CUT = 500
LIMIT_KM = 6500


def simulate(oracle: fd.Oracle, hours: float, seed: int) -> dict[str, float]:
    """The hours spent in each state."""
    graph, chance = oracle.graph, random.Random(seed)

    def hours_to_cut(edge: int) -> float:
        return chance.expovariate(graph.edge(edge)[2] / KM_YEARS_PER_CUT / HOURS_PER_YEAR)

    events = sorted((hours_to_cut(edge), edge) for edge in range(graph.n_edges))
    spent = {"within the limit": 0.0, "above the limit": 0.0, "disconnected": 0.0}
    down: set[int] = set()
    now = 0.0
    while now < hours:
        # The oracle keeps no state: each query names all the links that are down.
        value = oracle.query(down)
        state = "disconnected" if value == math.inf else "above the limit" if value > LIMIT_KM else "within the limit"
        then, edge = heapq.heappop(events)
        spent[state] += min(then, hours) - now
        now = then
        down ^= {edge}
        wait = chance.expovariate(1 / HOURS_TO_REPAIR) if edge in down else hours_to_cut(edge)
        heapq.heappush(events, (now + wait, edge))
    return spent


def main() -> None:
    hours = HOURS_PER_YEAR * (float(sys.argv[1]) if len(sys.argv) > 1 else 100)
    for state, spent in simulate(fd.ExactOracle(fd.example("geant")), hours, seed=1).items():
        print(f"{state}: {spent / hours:.3%}")


if __name__ == "__main__":
    main()
