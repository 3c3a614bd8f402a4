"""Stand-ins for a board's own modules. They refuse what a real board refuses."""

from .board import BOARDS, Board
from .runtimes import forget_ports, running_on

__all__ = ["BOARDS", "Board", "forget_ports", "running_on"]
