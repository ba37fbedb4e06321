"""A fill-reducing ordering: at each step, eliminate the node that seems to add the fewest edges.

The graph is kept as a quotient graph. An eliminated node becomes an element, which stands for the
clique of its neighbours. Nodes with the same neighbours merge, and degrees are upper bounds that
cost one pass. A node of degree d, of whose neighbours c are in the newest element and so joined
already, adds at most (d^2 - c^2) / 2 edges. Its score is that, for each node merged into it.

P. R. Amestoy, T. A. Davis and I. S. Duff, "An approximate minimum degree ordering algorithm", SIAM
Journal on Matrix Analysis and Applications 17 (1996), 886-905.
E. Rothberg and S. C. Eisenstat, "Node selection strategies for bottom-up sparse matrix ordering",
SIAM Journal on Matrix Analysis and Applications 19 (1998), 682-695.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pivotry.memory import Arena, copy_ints, ints_of

if TYPE_CHECKING:
    from pivotry_plugins.starts.interior_point.arrays import Ints, Poll
    from pivotry_plugins.starts.interior_point.graph import Graph

# Scores are sorted into buckets by their square roots, with this many buckets for each unit.
RESOLUTION = cython.declare(cython.int, 2)
VISITS_BETWEEN_POLLS = cython.declare(cython.double, 2e6)
# A node's list is read whenever a neighbour goes, so long lists cost their length squared. Nodes
# with more neighbours than both of these allow are put last, where they would end up anyway.
CROWDED = 200
CROWDED_OVER_MEAN = 20


def minimum_fill(graph: Graph, most_entries: float, poll: Poll) -> Ints | None:
    """The nodes in the order of elimination, or None once the factor has too many entries."""
    degrees = np.diff(graph.start)
    crowded = degrees > max(
        CROWDED, CROWDED_OVER_MEAN * len(graph.neighbours) / max(1, len(degrees))
    )
    quotient: _QuotientGraph = _QuotientGraph(graph, (~crowded).astype(np.int32))
    while quotient.left:
        poll()
        with cython.nogil:
            quotient.visits = 0.0
            while quotient.left and quotient.visits < VISITS_BETWEEN_POLLS:
                quotient.eliminate(quotient.best())
        if quotient.entries > most_entries:
            return None
    last = np.flatnonzero(crowded)
    last = last[np.argsort(degrees[last], kind="stable")].astype(np.int32)
    return np.append(copy_ints(quotient.order, quotient.done), last)


@cython.final
@cython.cclass
class _QuotientGraph:
    arena: Arena
    nodes: cython.int
    pool: cython.p_int  # All the lists. A variable's has elements first, and then variables.
    used: cython.Py_ssize_t  # Of the pool.
    room: cython.Py_ssize_t  # Of the pool.
    start: cython.p_int  # By node: where its list begins.
    length: cython.p_int  # By node: of its list.
    elements: cython.p_int  # By variable: how many of its list are elements.
    weight: cython.p_int  # By variable: the nodes it stands for. Negated in the newest element.
    degree: cython.p_int  # By variable: a bound on its neighbours' weight. By element: its weight.
    outside: cython.p_longlong  # By element: `stamp` plus its weight outside the newest, or 0.
    stamp: cython.longlong  # Above all that earlier steps have left in `outside`.
    follower: cython.p_int  # By node: the next that is merged into the same variable, or -1.
    tail: cython.p_int  # By variable: the last of its followers.
    head: cython.p_int  # By bucket: its first variable, or -1.
    after: cython.p_int  # By variable: the next in its bucket, or of its hash.
    before: cython.p_int  # By variable: the previous in its bucket, or -1 - bucket. Or its hash.
    hashed: cython.p_int  # By hash: the first variable of the newest element with it, or -1.
    lowest: cython.int  # No bucket below this has a variable.
    order: cython.p_int
    done: cython.int  # The length of `order`.
    left: cython.int  # The weight of all variables.
    entries: cython.double  # Of the factor so far.
    visits: cython.double  # To list items, since the last poll.

    def __init__(self, graph: Graph, weights: Ints) -> None:
        arena = self.arena = Arena()
        nodes = self.nodes = len(weights)
        self.used = len(graph.neighbours)
        self.room = self.used + self.used // 2 + nodes
        self.pool = arena.ints(self.room)
        self.start, self.length = arena.ints(nodes), arena.ints(nodes)
        self.elements, self.weight = arena.ints(nodes), arena.ints(nodes)
        self.degree, self.order = arena.ints(nodes), arena.ints(nodes)
        self.follower, self.tail = arena.ints(nodes), arena.ints(nodes)
        self.after, self.before = arena.ints(nodes), arena.ints(nodes)
        self.head, self.hashed = arena.ints(RESOLUTION * nodes + 1), arena.ints(nodes)
        self.outside = cython.cast(cython.p_longlong, arena.doubles(nodes))
        self.stamp = 2
        size = cython.sizeof(cython.int)
        memcpy(self.pool, ints_of(graph.neighbours), self.used * size)
        memcpy(self.weight, ints_of(weights), self.nodes * size)
        memset(self.head, -1, (RESOLUTION * self.nodes + 1) * size)
        start = ints_of(graph.start)
        for i in range(self.nodes - 1, -1, -1):
            self.start[i], self.length[i] = start[i], start[i + 1] - start[i]
            self.follower[i], self.tail[i], self.hashed[i], self.outside[i] = -1, i, -1, 1
            if self.weight[i]:
                for place in range(start[i], start[i + 1]):
                    self.degree[i] += self.weight[self.pool[place]]
                self.left += 1
                self.enqueue(i, 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enqueue(self, i: cython.int, joined: cython.double) -> cython.void:
        degree: cython.double = self.degree[i]
        score = max(0.0, degree * degree - joined * joined) / self.weight[i]
        bucket = cython.cast(cython.int, RESOLUTION * sqrt(score))
        first = self.head[bucket]
        self.after[i], self.before[i], self.head[bucket] = first, -1 - bucket, i
        if first >= 0:
            self.before[first] = i
        self.lowest = min(self.lowest, bucket)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def dequeue(self, i: cython.int) -> cython.void:
        before, after = self.before[i], self.after[i]
        if after >= 0:
            self.before[after] = before
        if before >= 0:
            self.after[before] = after
        else:
            self.head[-1 - before] = after

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def best(self) -> cython.int:
        while self.head[self.lowest] < 0:
            self.lowest += 1
        return self.head[self.lowest]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def eliminate(self, pivot: cython.int) -> cython.int:
        if self.used + self.nodes > self.room:
            self.room += self.room // 2 + self.nodes
            self.pool = self.arena.resize_ints(self.pool, self.room)
        done = self.done
        self.dequeue(pivot)
        self.emit(pivot)
        self.form_element(pivot)
        members, count = self.pool + self.start[pivot], self.length[pivot]
        for k in range(count):
            self.subtract(members[k])
        for k in range(count):
            self.prune(members[k], pivot)
        self.stamp += self.nodes + 1
        for k in range(count):
            if self.weight[members[k]]:
                self.merge_alike(self.before[members[k]])
        self.rescore(pivot)
        width: cython.double = self.done - done
        self.entries += width * (self.degree[pivot] + (width + 1.0) / 2.0)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def emit(self, i: cython.int) -> cython.void:
        """Put a variable and its followers next in the order."""
        self.weight[i] = 0
        while i >= 0:
            self.order[self.done] = i
            self.done += 1
            self.left -= 1
            i = self.follower[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def form_element(self, pivot: cython.int) -> cython.void:
        """The pivot's new list is the union of its variables and of its elements, which end."""
        own, elements = self.pool + self.start[pivot], self.elements[pivot]
        self.start[pivot], self.degree[pivot] = self.used, 0
        for k in range(elements):
            self.gather(pivot, self.pool + self.start[own[k]], self.length[own[k]])
            self.outside[own[k]] = 0
        self.gather(pivot, own + elements, self.length[pivot] - elements)
        self.length[pivot] = self.used - self.start[pivot]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def gather(self, pivot: cython.int, variables: cython.p_int, count: cython.int) -> cython.void:
        for k in range(count):
            i = variables[k]
            if self.weight[i] > 0:
                self.degree[pivot] += self.weight[i]
                self.weight[i] = -self.weight[i]
                self.pool[self.used] = i
                self.used += 1
                self.dequeue(i)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def subtract(self, i: cython.int) -> cython.void:
        """Take a member of the newest element out of what its other elements have outside."""
        own, outside, stamp, weight = (
            self.pool + self.start[i],
            self.outside,
            self.stamp,
            -self.weight[i],
        )
        for k in range(self.elements[i]):
            element = own[k]
            if outside[element] >= stamp:
                outside[element] -= weight
            elif outside[element]:
                outside[element] = stamp + self.degree[element] - weight

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def prune(self, i: cython.int, pivot: cython.int) -> cython.void:
        """Drop what the newest element covers from a member's list, and bound what is left."""
        own, outside, stamp, weight = (
            self.pool + self.start[i],
            self.outside,
            self.stamp,
            self.weight,
        )
        degree: cython.longlong = 0
        code: cython.uint = 0
        kept: cython.int = 0
        for k in range(self.elements[i]):
            element = own[k]
            if outside[element] > stamp:
                degree += outside[element] - stamp
                code += element
                own[kept] = element
                kept += 1
            else:
                outside[element] = 0
        elements = kept
        for k in range(self.elements[i], self.length[i]):
            other = own[k]
            if weight[other] > 0:
                degree += weight[other]
                code += other
                own[kept] = other
                kept += 1
        self.visits += self.length[i]
        if kept == 0:
            self.degree[pivot] += weight[i]
            self.emit(i)
            return
        # There is room, as the list has lost the pivot or one of the pivot's elements.
        own[kept] = own[elements]
        own[elements] = pivot
        self.elements[i], self.length[i] = elements + 1, kept + 1
        self.degree[i] = min(degree, self.degree[i])
        code %= cython.cast(cython.uint, self.nodes)
        self.before[i], self.after[i], self.hashed[code] = code, self.hashed[code], i

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def merge_alike(self, code: cython.int) -> cython.void:
        """Merge those variables of one hash that have the same lists."""
        i, self.hashed[code] = self.hashed[code], -1
        while i >= 0 and self.after[i] >= 0:
            self.stamp += 1
            for place in range(self.start[i], self.start[i] + self.length[i]):
                self.outside[self.pool[place]] = self.stamp
            previous, other = i, self.after[i]
            while other >= 0:
                if self.length[other] == self.length[i] and self.all_stamped(other):
                    self.weight[i] += self.weight[other]
                    self.weight[other] = 0
                    self.follower[self.tail[i]], self.tail[i] = other, self.tail[other]
                    self.after[previous] = self.after[other]
                else:
                    previous = other
                other = self.after[other]
            i = self.after[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def all_stamped(self, i: cython.int) -> cython.bint:
        place, end = self.start[i], self.start[i] + self.length[i]
        while place < end and self.outside[self.pool[place]] == self.stamp:
            place += 1
        return place == end

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rescore(self, pivot: cython.int) -> cython.void:
        """Put the newest element's remaining members back into the buckets."""
        members = self.pool + self.start[pivot]
        kept: cython.int = 0
        for k in range(self.length[pivot]):
            i = members[k]
            if self.weight[i]:
                weight = self.weight[i] = -self.weight[i]
                joined = self.degree[pivot] - weight
                self.degree[i] = min(self.degree[i] + joined, self.left - weight)
                self.enqueue(i, joined)
                members[kept] = i
                kept += 1
        self.length[pivot] = kept
        self.used = self.start[pivot] + kept
        self.stamp += 1
