"""Works out the formulas of /schema/formulas. Every value has the shape [samples, entries]; either may be 1."""

from __future__ import annotations

from contextlib import suppress
from math import isqrt
from typing import Callable

import numpy as np

from .schema import Array

Lookup = Callable[[str, str, str], Array]  # of mean or logmean, the ensemble and the observable


def _cosh_rate(a: Array, n: Array) -> Array:
    """The x >= 0 for which ln cosh((n + 1) x) - ln cosh(n x) = a, by bisection."""
    low = np.where(a > 0, a, np.nan) + 0 * n
    high = low + np.log(2)
    for _ in range(60):
        x = (low + high) / 2
        below = np.logaddexp((n + 1) * x, -(n + 1) * x) - np.logaddexp(n * x, -n * x) < a
        low, high = np.where(below, x, low), np.where(below, high, x)
    return np.asarray(low)


def _eigenvector(a: Array, b: Array) -> Array:
    """The v of a v = lambda b v with the largest lambda, with v b v = 1. It is NaN unless b is positive definite."""
    size = isqrt(a.shape[1])
    a, b = (matrices.reshape(-1, size, size) for matrices in np.broadcast_arrays(a, b))
    vectors = np.full(a.shape[:2], np.nan)
    for sample in np.flatnonzero(np.isfinite(a + b).all(axis=(1, 2))):
        with suppress(np.linalg.LinAlgError):
            whiten = np.linalg.inv(np.linalg.cholesky(b[sample]))
            vectors[sample] = np.linalg.eigh(whiten @ a[sample] @ whiten.T)[1][:, -1] @ whiten
    return np.where(vectors[:, :1] < 0, -vectors, vectors)


_UNARY: dict[str, Callable[[Array], Array]] = {
    "exp": lambda a: np.maximum(np.exp(a), np.finfo(float).tiny),  # never zero, so that an underflow can be told
    "log": np.log, "sum": lambda a: np.asarray(a.sum(axis=1, keepdims=True))}
_BINARY: dict[str, Callable[[Array, Array], Array]] = {
    "add": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide, "logadd": np.logaddexp,
    "coshrate": _cosh_rate, "eigenvector": _eigenvector}


class Formulas:
    def __init__(self, text: str) -> None:
        self._lines = {words[0]: words[2:] for words in map(str.split, text.splitlines())}
        self.ensembles: dict[str, set[str]] = {}  # that each line depends on
        for name, words in self._lines.items():
            direct = {word.split(":")[1] for word in words if word.startswith(("mean:", "logmean:"))}
            self.ensembles[name] = direct.union(*(self.ensembles[word[1:]] for word in words if word[0] == "$"))

    def lines_reading(self, ensemble: str, observable: str) -> list[str]:
        ending = f":{ensemble}:{observable}"
        return [name for name, words in self._lines.items() if any(word.endswith(ending) for word in words)]

    def evaluate(self, name: str, lookup: Lookup, known: dict[str, Array]) -> Array:
        """`known` holds the lines worked out so far, and gains those that this one needs."""
        needed = {name}
        for line in reversed(self._lines):
            if line in needed and line not in known:
                needed.update(word[1:] for word in self._lines[line] if word[0] == "$")
        for line, words in self._lines.items():
            if line in needed and line not in known:
                known[line] = _run(words, lookup, known)
        return known[name]


def _run(words: list[str], lookup: Lookup, known: dict[str, Array]) -> Array:
    stack: list[Array] = []
    for word in words:
        head, *arguments = word.split(":")
        if word[0] == "$":
            value = known[word[1:]]
        elif head in ("mean", "logmean"):
            value = lookup(head, *arguments)
        elif word in _UNARY:
            value = _UNARY[word](stack.pop())
        elif word in _BINARY:
            last = stack.pop()
            value = _BINARY[word](stack.pop(), last)
        elif head == "take":
            value = stack.pop()[:, [int(entry) for entry in arguments if entry]]
        elif head == "list":
            parts = [stack.pop() for _ in range(int(arguments[0]))][::-1] or [np.empty((1, 0))]
            samples = max(len(part) for part in parts)
            value = np.concatenate([np.broadcast_to(part, (samples, part.shape[1])) for part in parts], axis=1)
        else:
            value = np.full((1, 1), float(word))
        stack.append(value)
    return stack.pop()
