# Freezes tlc59 into MicroPython firmware: include() this file from your board's manifest.
import json

with open("package.json") as file:
    sources = [source for _, source in json.load(file)["urls"]]

metadata(description="Drivers for TI's TLC59 LED sinks")
for source in sources:
    module(source.removeprefix("lib/"), base_path="lib")
