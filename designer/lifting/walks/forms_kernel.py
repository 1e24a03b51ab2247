"""List the tailless non-reversing closed walks of a protograph as linear forms in its shifts.

A depth-first search extends `path`, and turns back where `distance` shows that it can't get home
in time. Form f has the coefficients and edges from `form_starts[f]` to `form_starts[f + 1]`.
`table` is an open-addressed set of the forms' hashes.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import kernel
from ...models.arrays import Array

# In a tiny protograph, ever more walks give the same few forms, and the arrays would never fill.
_MOST_WALKS_A_FORM = 30


class Listing(NamedTuple):
    starts: Array
    edges: Array
    coefficients: Array
    costs: Array
    table: Array
    form_in_slot: Array


@kernel
def list_forms(
    graph: Any, orbit: Array, hashes: Array, costs: Array, dearest: int, longest: int, listing: Any
) -> int:
    """Fill the form arrays and return how many forms there are, or -1 if they don't fit.

    A walk has at most `longest` edges, whose positive `costs` add up to at most `dearest`. Each is
    taken from the leader of its lowest edge orbit. `hashes[e, j]` is a random number for the j-th
    image of edge e, so forms equal up to sign and symmetry are kept once, with their least cost.
    """
    starts, incident, ends = graph
    form_starts, form_edges, form_coefficients, form_costs, table, form_in_slot = listing
    nodes, order = len(starts) - 1, hashes.shape[1]
    distance, queue = np.empty(nodes, np.int64), np.empty(nodes + 1, np.int64)
    queued = np.zeros(nodes, np.bool_)
    path, cursor = np.empty(longest, np.int64), np.empty(longest, np.int64)
    spent = np.empty(longest + 1, np.int64)
    crossings, sums = np.zeros(len(orbit), np.int64), np.empty(order, np.int64)
    count, mask, walks_left = 0, len(table) - 1, _MOST_WALKS_A_FORM * len(form_starts)
    form_starts[0] = 0
    for first in range(len(orbit)):
        if orbit[first] != first:
            continue
        home, lowest = ends[0, first], orbit[first]
        for node in range(nodes):
            distance[node] = dearest + 1
        distance[home], queue[0], head, tail = 0, home, 0, 1
        while head != tail:
            node, head = queue[head], (head + 1) % len(queue)
            queued[node] = False
            for i in range(starts[node], starts[node + 1]):
                edge = incident[i]
                other, reach = ends[0, edge] + ends[1, edge] - node, distance[node] + costs[edge]
                # A walk that goes out and comes back can't be more than halfway away.
                if orbit[edge] >= lowest and reach < distance[other] and 2 * reach <= dearest:
                    distance[other] = reach
                    if not queued[other]:
                        queue[tail], queued[other], tail = other, True, (tail + 1) % len(queue)
        depth, path[0], cursor[1], spent[1] = 1, first, starts[ends[1, first]], costs[first]
        while depth:
            if cursor[depth] == starts[ends[depth % 2, path[depth - 1]] + 1]:
                depth -= 1
                continue
            edge = incident[cursor[depth]]
            cursor[depth] += 1
            node, cost = ends[1 - depth % 2, edge], spent[depth] + costs[edge]
            if edge == path[depth - 1] or orbit[edge] < lowest or cost + distance[node] > dearest:
                continue
            path[depth], spent[depth + 1] = edge, cost
            if node == home and edge != first:
                walks_left -= 1
                if walks_left < 0:
                    return -1
                for j in range(order):
                    sums[j] = 0
                for i in range(0, depth, 2):
                    for j in range(order):
                        sums[j] += hashes[path[i], j] - hashes[path[i + 1], j]
                key = abs(sums[0])
                for j in range(order):
                    key = min(key, abs(sums[j]))
                slot = key & mask
                while table[slot] != -1 and table[slot] != key:
                    slot = (slot + 1) & mask
                if table[slot] == key:
                    form_costs[form_in_slot[slot]] = min(form_costs[form_in_slot[slot]], cost)
                else:
                    if count + 1 == len(form_starts):
                        return -1
                    table[slot], filled = key, form_starts[count]
                    for i in range(depth + 1):
                        crossings[path[i]] += 1 - 2 * (i % 2)
                    for i in range(depth + 1):
                        if crossings[path[i]]:
                            form_edges[filled] = path[i]
                            form_coefficients[filled] = crossings[path[i]]
                            crossings[path[i]] = 0
                            filled += 1
                    form_costs[count], form_in_slot[slot] = cost, count
                    count += 1
                    form_starts[count] = filled
            if depth + 1 < longest:
                depth += 1
                cursor[depth] = starts[node]
    return count
