"""A small convolutional network for the setting `models`. See docs/models.md.

It needs PyTorch, which is rhythmlab's optional extra `torch`.
"""

from typing import Self

import numpy as np
import torch
from sklearn.base import BaseEstimator, ClassifierMixin
from torch import nn

CHANNELS = (16, 16, 32, 32, 32)
KERNEL = 7  # After five halvings each output sees 187 samples, or 3 s at 64 Hz.
BATCH = 64
LEARNING_RATE = 3e-3
QUIET_MV = 0.02  # A flatter window is not magnified, or its noise would look like fibrillation.


class ConvNet(ClassifierMixin, BaseEstimator):
    """Five convolutions that each halve the window, a mean over time, and a linear score."""

    def __init__(self, steps: int = 800, random_state: int | None = None) -> None:
        self.steps = steps
        self.random_state = random_state

    def fit(self, millivolts: np.ndarray, labels: np.ndarray) -> Self:
        if self.random_state is not None:
            torch.manual_seed(self.random_state)
        self.classes_ = np.array([0, 1])
        self.device_ = "cuda" if torch.cuda.is_available() else "cpu"
        self.network_ = layers().to(self.device_)
        windows, targets = standardised(millivolts), torch.tensor(labels, dtype=torch.float32)
        # Both classes are drawn equally often, so a score of 0 balances the two kinds of error.
        chances = torch.tensor(1 / np.bincount(labels)[labels])
        drawn = torch.multinomial(chances, self.steps * BATCH, replacement=True)
        optimiser = torch.optim.AdamW(self.network_.parameters(), fused=True)
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, LEARNING_RATE, self.steps)
        for rows in drawn.split(BATCH):
            scores = self.network_(varied(windows[rows]).to(self.device_))
            wanted = targets[rows].to(self.device_)
            optimiser.zero_grad()
            nn.functional.binary_cross_entropy_with_logits(scores, wanted).backward()
            optimiser.step()
            schedule.step()
        self.network_.eval()
        return self

    @torch.no_grad()
    def decision_function(self, millivolts: np.ndarray) -> np.ndarray:
        batches = standardised(millivolts).split(BATCH)
        return torch.cat([self.network_(batch.to(self.device_)) for batch in batches]).cpu().numpy()


def layers() -> nn.Sequential:
    network = nn.Sequential()
    for before, after in zip((1, *CHANNELS), CHANNELS, strict=False):
        network.append(nn.Conv1d(before, after, KERNEL, stride=2, padding=KERNEL // 2, bias=False))
        network.extend([nn.BatchNorm1d(after), nn.ReLU()])
    network.extend([nn.AdaptiveAvgPool1d(1), nn.Flatten()])
    return network.extend([nn.Linear(CHANNELS[-1], 1), nn.Flatten(0)])


def standardised(millivolts: np.ndarray) -> torch.Tensor:
    """Scale each window by its own spread, since the gain differs from lead to lead."""
    windows = torch.tensor(millivolts, dtype=torch.float32).unsqueeze(1)
    spread = windows.std(dim=2, keepdim=True).clamp(min=QUIET_MV)
    return (windows - windows.mean(dim=2, keepdim=True)) / spread


def varied(windows: torch.Tensor) -> torch.Tensor:
    """Turn half of the windows upside down and shift them in time. Neither changes a rhythm."""
    signs = torch.where(torch.rand(len(windows), 1, 1) < 0.5, -1.0, 1.0)
    return (signs * windows).roll(int(torch.randint(windows.shape[2], ())), dims=2)
