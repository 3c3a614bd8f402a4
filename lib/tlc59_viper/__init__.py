"""Machine-code twins of the modules in tlc59/loops, which say what each loop does.

They stand beside the package because CircuitPython cannot compile them. So this folder can be from
another release than the package, and its loops check no bounds. `INTERFACE` keeps the wrong package
from calling them. The oldest packages take whatever names they find in this file, so add none.

Viper keeps only a function's first three variables in registers. That is why the busiest loops
step their first arguments along, as pointers, instead of indexing them.
"""

INTERFACE = 3  # Raise it here and in tlc59/loops/__init__.py if any loop's arguments change.
