# Freezes tlc59 into MicroPython firmware: include() this file from your board's manifest.
import json

with open("package.json") as file:
    contents = json.load(file)

metadata(description="Drivers for TI's TLC59 LED sinks", version=contents["version"], license="MIT")
for name in dict(contents["urls"]):  # mip writes two of them twice.
    module(name, base_path="lib")
