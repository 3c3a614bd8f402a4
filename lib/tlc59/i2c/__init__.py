"""The parts on I2C."""
