"""Columns that share a row, from a matrix in Python."""

import io

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

import cgcolor
from tests.data.helpers import read

EXACT = {"method": "fast", "goal": "exact", "threads": 1}


@pytest.mark.parametrize("shape", [(12, 20), (20, 12), (15, 15), (3, 1)])
def test_a_matrix_is_taken_as_its_file_is_and_recovered_from_its_colors(shape):
    matrix = sparse.random_array(shape, density=0.2, random_state=1, format="csr")
    mmwrite(file := io.BytesIO(), matrix)
    graph, from_file = cgcolor.column_graph(matrix), read(file.getvalue(), format="mtx-columns")
    assert np.array_equal(graph.edge_arrays(), from_file.edge_arrays())
    assert np.array_equal(graph.edge_arrays(), cgcolor.column_graph(matrix.toarray()).edge_arrays())
    coloring = cgcolor.solve(graph, **EXACT).coloring
    colors = np.array([coloring[column] - 1 for column in range(shape[1])])
    compressed, entries = matrix @ np.eye(colors.max() + 1)[colors], matrix.tocoo()
    assert np.array_equal(compressed[entries.row, colors[entries.col]], entries.data)


def test_solve_points_to_it():
    with pytest.raises(ValueError, match="column_graph"):
        cgcolor.solve(sparse.csr_array(np.ones((2, 3))))
    bidiagonal = sparse.eye_array(4) + sparse.eye_array(4, k=1)
    for matrix in (bidiagonal, np.roll(np.eye(4), 1, axis=1)):
        assert "column_graph" in cgcolor.solve(matrix, **EXACT).warnings[0]
    for matrix in (sparse.eye_array(4, k=1), np.ones((3, 3))):
        assert "column_graph" not in str(cgcolor.solve(matrix, **EXACT).warnings)
