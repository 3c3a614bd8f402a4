"""What is built on a driver, whatever its chip. canvas.py is the way in to a driver's levels."""
