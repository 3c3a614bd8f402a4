"""The chips, as their datasheets describe them.

Nothing here comes from `tlc59`: the models are a second reading, and so a check on the first.
"""

from .base import I2CPart, Model
from .chain import ChainModel
from .i2c import TLC59108, TLC59108F, TLC59116, TLC59116F, TLC59208F, I2CModel
from .matrix import TLC59281Matrix
from .sensor import Registers
from .tlc59281 import TLC5928, TLC59281, TLC59282, TLC59283
from .tlc59482 import TLC59482

__all__ = ["PARTS", "ChainModel", "I2CModel", "I2CPart", "Model", "TLC59281Matrix", "TLC59482"]

PARTS: dict[str, type[Model]] = {
    model.__name__: model
    for model in (
        TLC59108,
        TLC59108F,
        TLC59116,
        TLC59116F,
        TLC59208F,
        TLC5928,
        TLC59281,
        TLC59282,
        TLC59283,
        TLC59281Matrix,
        TLC59482,
        Registers,
    )
}
