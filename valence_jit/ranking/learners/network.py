"""A small neural network that learns what two golds list. It has two hidden layers, and knows no linguistics.

A model keeps a layer's weights as bytes in base 64, each a multiple of the layer's `step`.
"""

import base64
from typing import NamedTuple

import numpy as np

from valence_jit.learning import Section

GOLDS = 2  # the one whose conventions the model follows, and a larger one
UNITS = 128  # in each hidden layer
EPOCHS = 16
BATCH = 128  # rows
FASTEST_RATE = 0.004  # of learning, which rises to this and falls again
WARMING = 0.3  # the share of the steps in which it rises
DECAY = 0.2  # of the weights
INPUT_DROPOUT = 0.2
HIDDEN_DROPOUT = 0.3
FIRST_GOLD_WEIGHT = 1.5
OWN_PART = 0.3  # the first gold's odds are the second's and a correction, which is scaled down by this
MOMENTUM, SQUARE_MOMENTUM = 0.9, 0.999  # of Adam
LARGEST_BYTE = 127


class Layer(NamedTuple):
    weights: np.ndarray  # inputs by outputs
    biases: np.ndarray

    def apply(self, inputs: np.ndarray) -> np.ndarray:
        return inputs @ self.weights + self.biases


class Network(NamedTuple):
    first: Layer
    second: Layer  # what it finds is added to what the first one did
    last: Layer

    def find_odds(self, inputs: np.ndarray) -> np.ndarray:
        """Log odds: rows by golds by outputs."""
        hidden = self.first.apply(inputs).clip(0)
        hidden += self.second.apply(hidden).clip(0)
        return self.last.apply(hidden).reshape(len(inputs), GOLDS, len(self.last.biases) // GOLDS)


def tie(layer: Layer) -> Layer:
    """A last layer as it is used. In training, its first half holds only corrections to its second."""

    def add_second_half(numbers: np.ndarray) -> np.ndarray:
        own, shared = np.split(numbers, GOLDS, axis=-1)
        return np.concatenate([shared + OWN_PART * own, shared], axis=-1)

    return Layer(*map(add_second_half, layer))


def find_gradients(
    network: Network, inputs: np.ndarray, truth: np.ndarray, weights: np.ndarray, kept: np.ndarray
) -> Network:
    """Of the weighted cross-entropy, for a network whose last layer is not tied yet. `kept` scales the hidden units."""
    last = tie(network.last)
    first_found = network.first.apply(inputs).clip(0) * kept
    second_found = network.second.apply(first_found).clip(0)
    hidden = first_found + second_found
    chances = (1 + np.tanh(last.apply(hidden) / 2).reshape(truth.shape)) / 2
    errors = (chances - truth) * weights[:, :, None]

    at_hidden = errors.reshape(len(inputs), -1) @ last.weights.T
    at_last = np.hstack([OWN_PART * errors[:, 0], errors.sum(1)])
    at_second = at_hidden * (second_found > 0)
    at_first = (at_hidden + at_second @ network.second.weights.T) * kept * (first_found > 0)
    pairs = (inputs, at_first), (first_found, at_second), (hidden, at_last)
    return Network(*(Layer(given.T @ blame, blame.sum(0)) for given, blame in pairs))


class _Adam:
    """Gradient descent on one array, which is written: Adam with decoupled decay."""

    def __init__(self, numbers: np.ndarray) -> None:
        self._numbers = numbers
        self._mean, self._square = np.zeros_like(numbers), np.zeros_like(numbers)
        self._steps = 0

    def descend(self, gradient: np.ndarray, rate: float) -> None:
        self._steps += 1
        self._mean += (1 - MOMENTUM) * (gradient - self._mean)
        self._square += (1 - SQUARE_MOMENTUM) * (gradient**2 - self._square)
        unbiased = (1 - SQUARE_MOMENTUM**self._steps) ** 0.5 / (1 - MOMENTUM**self._steps)
        if self._numbers.ndim > 1:  # biases do not decay
            self._numbers *= 1 - rate * DECAY
        self._numbers -= rate * unbiased * self._mean / (np.sqrt(self._square) + 1e-8)


def _start(width: int, truth: np.ndarray, is_known: np.ndarray, random: np.random.Generator) -> Network:
    """Small random weights, and biases that give each output its overall odds in each gold."""

    def draw(inputs: int, outputs: int) -> Layer:
        weights = random.uniform(-1, 1, (inputs, outputs)) / np.sqrt(inputs)
        return Layer(weights.astype(np.float32), np.zeros(outputs, np.float32))

    shares = ((truth * is_known[:, :, None]).sum(0) + 1) / (is_known.sum(0)[:, None] + 2)
    first_odds, second_odds = np.log(shares / (1 - shares))
    last = draw(UNITS, shares.size)
    last.biases[:] = np.concatenate([(first_odds - second_odds) / OWN_PART, second_odds])
    return Network(draw(width, UNITS), draw(UNITS, UNITS), last)


def _draw_dropout(shape: tuple[int, ...], share: float, random: np.random.Generator) -> np.ndarray:
    return (random.random(shape, np.float32) >= share) / np.float32(1 - share)


def learn(inputs: np.ndarray, truth: np.ndarray, is_known: np.ndarray, seed: int) -> Network:
    """`truth` is rows by golds by outputs, and counts where `is_known`, which is rows by golds."""
    random = np.random.default_rng(seed)
    centre = inputs.mean(0)
    centred = (inputs - centre).astype(np.float32)
    weights = (is_known * [FIRST_GOLD_WEIGHT, 1] / BATCH).astype(np.float32)
    network = _start(inputs.shape[1], truth, is_known, random)
    descents = [_Adam(numbers) for layer in network for numbers in layer]
    batch_count = len(inputs) // BATCH + 1
    batches = [rows for _ in range(EPOCHS) for rows in np.array_split(random.permutation(len(inputs)), batch_count)]
    rates = np.interp(np.linspace(0, 1, len(batches)), [0, WARMING, 1], [0, FASTEST_RATE, 0])
    for rows, rate in zip(batches, rates.tolist(), strict=True):
        given = centred[rows] * _draw_dropout((len(rows), len(centre)), INPUT_DROPOUT, random)
        kept = _draw_dropout((len(rows), UNITS), HIDDEN_DROPOUT, random)
        gradients = find_gradients(network, given, truth[rows], weights[rows], kept)
        for descent, gradient in zip(descents, (each for layer in gradients for each in layer), strict=True):
            descent.descend(gradient, rate)
    first = network.first._replace(biases=network.first.biases - centre @ network.first.weights)
    return Network(first, network.second, tie(network.last))


def spell(network: Network) -> Section:
    def spell_layer(layer: Layer) -> Section:
        step = float(f"{np.abs(layer.weights).max() / LARGEST_BYTE:.3g}")
        steps = np.rint(layer.weights / step).clip(-LARGEST_BYTE, LARGEST_BYTE).astype(np.int8)
        biases = layer.biases.astype(float).round(3).tolist()
        return {"biases": biases, "step": step, "weights": base64.b64encode(steps.tobytes()).decode()}

    return {name: spell_layer(layer) for name, layer in network._asdict().items()}


def read(spelled: Section, inputs: int, outputs: int) -> Network:
    """Raises ValueError unless the layers lead from so many inputs to so many outputs for each gold."""
    layers = []
    for name in Network._fields:
        biases = np.array(spelled[name]["biases"], float)
        steps = np.frombuffer(base64.b64decode(spelled[name]["weights"], validate=True), np.int8)
        layers.append(Layer(steps.reshape(inputs, len(biases)) * float(spelled[name]["step"]), biases))
        inputs = len(biases)
    network = Network(*layers)
    is_finite = all(np.isfinite(numbers).all() for layer in network for numbers in layer)
    if not is_finite or inputs != GOLDS * outputs or len(network.first.biases) != len(network.second.biases):
        raise ValueError("the layers do not fit")
    return network
