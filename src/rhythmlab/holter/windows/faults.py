"""What can be wrong with a window.

A *fatal* fault makes a window unreadable whatever its score. A lesser one only forbids calling it
non-VA: real VF often clips, or comes with artefact, and must keep its alarm.
"""

from dataclasses import dataclass

GAP, FLAT, CLIPPING, LEAD_OFF, NOISE = "gap", "flat", "clipping", "lead-off", "noise"
REASONS = ("", GAP, FLAT, CLIPPING, LEAD_OFF, NOISE)


@dataclass(frozen=True)
class Fault:
    """What is wrong with a window. The reason is empty if nothing is."""

    reason: str = ""
    fatal: bool = False
    clipped_share: float = 0.0
    pinned_share: float = 0.0
