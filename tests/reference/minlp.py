"""SCIP's model while it is being written, with the instance's fields as attributes."""

import math
from collections import defaultdict
from itertools import product

import numpy as np
from pyscipopt import Model, quicksum

from blendcore.schedule.decisions import Schedule


class Minlp:
    """Variables are kept by (position, period)."""

    def __init__(self, instance):
        self.data = {name: array.values.copy() for name, array in instance.data.items()}
        self.instance, self.kind = instance, list(instance.data["kind"].values)
        self.tank = instance.tanks.index
        self.arcs = [tuple(map(self.tank, arc)) for arc in instance.arcs]
        self.tanks, self.periods = range(len(self.kind)), range(len(instance.periods))
        self.into = [[a for a, arc in enumerate(self.arcs) if arc[1] == n] for n in self.tanks]
        self.out_of = [[a for a, arc in enumerate(self.arcs) if arc[0] == n] for n in self.tanks]
        self.arc_periods = list(product(range(len(self.arcs)), self.periods))
        self.tank_periods = list(product(self.tanks, self.periods))
        self.orders = range(len(self.order_name))
        self.model, self.profit = Model(), []
        self.add = self.model.addCons
        self.flow, self.on, self.bought, self.taken, self.served = {}, {}, {}, {}, {}
        self.level = defaultdict(float, {(n, -1): self.opening[n] for n in self.tanks})
        for o, t in product(self.orders, self.periods):
            self.served[o, t] = self.variable(0, self.order_amount[o])

    def __getattr__(self, name):
        return self.data[name]

    def variable(self, low=0, high=math.inf):
        return self.model.addVar(lb=low, ub=None if high == math.inf else high)

    def binary(self):
        return self.model.addVar(vtype="B")

    def between(self, low, expression, high=math.inf):
        if low > 0:
            self.add(expression >= low)
        if high < math.inf:
            self.add(expression <= high)

    def period(self, label, blank):
        return list(map(str, self.instance.periods)).index(label) if label else self.periods[blank]

    def total(self, arcs, t):
        return quicksum(self.flow[a, t] for a in arcs)

    def orders_at(self, n):
        return [o for o in self.orders if self.tank(self.order_tank[o]) == n]

    def waits(self, n):
        """An ordinary blending tank, which sends what it had at the start of the period."""
        return self.kind[n] == "blend" and not self.running[n]

    def schedule(self):
        def table(variables, rows):
            values = np.zeros((len(rows), len(self.periods)))
            for position, variable in variables.items():
                values[position] = self.model.getVal(variable)
            return values * (values > 1e-6)

        flow, served = table(self.flow, self.arcs), table(self.served, self.orders)
        flow *= table(self.on, self.arcs) > 0.5
        bought, taken = table(self.bought, self.tanks), table(self.taken, self.tanks)
        return Schedule(flow, bought, taken, served if self.orders else None)
