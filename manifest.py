# Freezes tlc59 into MicroPython firmware: include() this file from your board's manifest.
import json

with open("package.json") as file:
    contents = json.load(file)

metadata(description="Drivers for TI's TLC59 LED sinks", version=contents["version"], license="MIT")
for _, source in contents["urls"]:
    module(source.removeprefix("lib/"), base_path="lib")
