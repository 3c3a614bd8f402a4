"""How bits reach a shift chain. A link knows SIN, SCLK and LAT, and no chip."""
