"""Splitting a system into blocks that can be solved one after another."""

from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from periodyn.runtime.arrays import Ints
from periodyn.runtime.solve.matrices import Matrix

_MOST_BLOCKS = 300
"""Each block evaluates the whole model, so beyond this many, those that do not interact are solved together."""


def triangular_blocks(pattern: Matrix) -> list[tuple[Ints, Ints]]:
    """(equations, unknowns) of each block, after the blocks that it depends on.

    A matching gives each equation an unknown, and the blocks are the strongly connected parts of the graph.
    """
    shape, ones = (pattern.size, pattern.size), np.ones(len(pattern.rows))
    unknown_of = maximum_bipartite_matching(csr_array((ones, (pattern.rows, pattern.columns)), shape), "column")
    unknown_of[unknown_of < 0] = np.setdiff1d(np.arange(pattern.size), unknown_of)
    needed = np.argsort(unknown_of)[pattern.columns]
    count, block_of = connected_components(csr_array((ones, (pattern.rows, needed)), shape), connection="strong")
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
    for block, earlier in np.unique([block_of[pattern.rows], block_of[needed]], axis=1).T.tolist():
        if block != earlier:
            sorter.add(block, earlier)
    sorter.prepare()
    groups: list[tuple[int, ...]] = []
    while ready := sorter.get_ready():
        groups += [ready] if count > _MOST_BLOCKS else [(block,) for block in ready]
        sorter.done(*ready)
    equations = [np.flatnonzero(np.isin(block_of, group)) for group in groups]
    return [(rows, unknown_of[rows].astype(np.intp)) for rows in equations]
