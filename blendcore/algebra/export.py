"""A program as a linopy model, which names its variables and rows and writes LP and MPS files."""

import linopy
import numpy as np
import xarray as xr

from blendcore.algebra.program import Family, Program


def to_linopy(program: Program) -> linopy.Model:
    """Each axis is numbered from 0. linopy takes no constant in the objective, so a variable
    `one`, fixed at 1, carries it."""
    matrix, model = program.matrix(), linopy.Model()
    labels = np.zeros(len(matrix.low), int)
    for name, columns in matrix.columns.items():
        if columns.size:
            dims = [f"{name}_{dim}" for dim in program.variables[name].dims]
            coords = dict(zip(dims, map(np.arange, columns.shape), strict=True))
            low, high = (xr.DataArray(x[columns], coords, dims) for x in (matrix.low, matrix.high))
            whole = bool(matrix.binary[columns].any())
            labels[columns] = model.add_variables(low, high, name=name, binary=whole).labels.values
    one = int(model.add_variables(1, 1, name="one").labels)
    for number, family in enumerate(program.families):
        name = family.name + f"_{number}" * (family.name in model.constraints)
        _add_rows(model, name, family, labels, one)
    terms = {"coeffs": np.r_[matrix.profit, matrix.constant], "vars": np.r_[labels, one]}
    profit = xr.Dataset({key: ("_term", values) for key, values in terms.items()})
    model.add_objective(linopy.LinearExpression(profit, model), sense="max")
    return model


def _add_rows(model: linopy.Model, name: str, family: Family, labels: np.ndarray, one: int) -> None:
    rows = family.rows.tocsr()
    counts = np.diff(rows.indptr)
    filled = np.arange(counts.max() + 1) < counts[:, None]
    weights, variables = np.zeros(filled.shape), np.full(filled.shape, -1)
    weights[filled], variables[filled] = rows.data, labels[rows.indices]
    weights[counts == 0, 0], variables[counts == 0, 0] = 1, one  # linopy drops an empty row
    sign = "=" if family.low[0] == family.high[0] else "<=" if family.low[0] == -np.inf else ">="
    bound = (family.high if sign == "<=" else family.low) + (counts == 0)
    dim, coords = f"{name}_row", np.arange(len(bound))
    terms = {"coeffs": ((dim, "_term"), weights), "vars": ((dim, "_term"), variables)}
    left = linopy.LinearExpression(xr.Dataset(terms, {dim: coords}), model)
    model.add_constraints(left, sign, xr.DataArray(bound, {dim: coords}, [dim]), name=name)
