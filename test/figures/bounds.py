#!/usr/bin/python3
"""Lower bounds on the cost of cleaning MovingAI rooms whose map is known.

    bounds.py [--seconds N] ROOM.map...      (Debian: apt install python3-scipy)

A tour is a circulation over poses that enters every cell. The plain bound is that linear
program's optimum, which may consist of detached loops. The tight one solves it in integers,
and again with each detached loop forbidden, until there is none or the time is up.
"""

import argparse
import math
import time
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

HEADINGS = [(0, 1), (1, 0), (0, -1), (-1, 0)]  # the robot starts with the first


class Room:
    """The graph of poses. Node 4 i + h is cell i with heading h, and the last joins the tour's end to its start."""

    def __init__(self, path: Path) -> None:
        rows = path.read_text().split("map\n")[1].split()
        floor = [(x, y) for y, row in enumerate(rows) for x, letter in enumerate(row) if letter == "."]
        index = {cell: i for i, cell in enumerate(floor)}
        self.cells, self.joint = len(floor), 4 * len(floor)
        arcs = []
        for (x, y), i in index.items():
            for h, (dx, dy) in enumerate(HEADINGS):
                arcs += [(4 * i + h, 4 * i + (h + turn) % 4, 1) for turn in (1, 3)]
                if (x + dx, y + dy) in index:
                    arcs.append((4 * i + h, 4 * index[x + dx, y + dy] + h, 1))
        arcs += [(h, self.joint, 0) for h in range(4)] + [(self.joint, 0, 0)]
        self.tails, self.heads, self.costs = np.array(arcs).T
        self.cell_of = np.append(np.arange(self.joint) // 4, 0)
        self.entries = [self.entering(self.cell_of == i) for i in range(self.cells)]

    def entering(self, nodes: np.ndarray) -> sparse.csr_matrix:
        return sparse.csr_matrix(~nodes[self.tails] & nodes[self.heads], dtype=float)

    def constraints(self) -> list[LinearConstraint]:
        count = len(self.costs)
        flow = sparse.coo_matrix((np.repeat([1, -1], count), (np.append(self.tails, self.heads), np.tile(np.arange(count), 2))))
        once = self.entering(np.arange(self.joint + 1) == self.joint)
        return [LinearConstraint(flow, 0, 0), LinearConstraint(once, 1, 1), LinearConstraint(sparse.vstack(self.entries), 1, np.inf)]

    def detached(self, used: np.ndarray) -> list[np.ndarray]:
        """Returns sets of nodes that hold a whole cell, so that every tour enters them, and that the used arcs do not enter."""
        tails, heads = self.tails[used], self.heads[used]
        by_cell = components(self.cell_of[tails], self.cell_of[heads], self.cells)[self.cell_of]
        sets = [by_cell == part for part in set(by_cell) - {by_cell[0]}]
        by_pose = components(tails, heads, self.joint + 1)
        for part in set(by_pose[tails]) - {by_pose[0]}:
            own = ~np.isin(self.cell_of, self.cell_of[tails[by_pose[tails] != part]])
            if own.any():
                sets.append(own | (by_pose == part))
        return sets

    def bounds(self, seconds: float) -> tuple[float, float]:
        plain = tight = milp(self.costs, constraints=self.constraints()).fun
        uses = Bounds(0, self.cells)  # a best tour is one shortest path to each cell; the solver is far slower without this
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            result = milp(self.costs, constraints=self.constraints(), integrality=1, bounds=uses, options={"time_limit": left})
            tight = max(tight, result.mip_dual_bound or 0)
            if not result.success or not (loops := self.detached(result.x > 0.5)):
                break
            self.entries += map(self.entering, loops)
        return plain, tight


def components(tails: np.ndarray, heads: np.ndarray, nodes: int) -> np.ndarray:
    return connected_components(sparse.coo_matrix((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes)), directed=False)[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("rooms", nargs="+", type=Path, help="each with its floor in one piece")
    parser.add_argument("--seconds", type=float, default=60, help="for the tight bound of each room (60)")
    arguments = parser.parse_args()
    print("room\tcells\tplain\ttight")
    for path in arguments.rooms:
        room = Room(path)
        print(path.stem, room.cells, *(math.ceil(bound - 1e-4) for bound in room.bounds(arguments.seconds)), sep="\t", flush=True)


if __name__ == "__main__":
    main()
