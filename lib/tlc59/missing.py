"""Saying what to install, on a board that has only some of the chip families."""

_PACKAGES = (  # by how the name of a module begins
    ("i2c", "package-i2c.json"),
    ("chain.tlc59482", "package-tlc59482.json"),
    ("chain.count", "package-tlc59281.json or package-tlc59482.json"),
    ("chain", "package-tlc59281.json"),
    ("links", "package-tlc59281.json or package-tlc59482.json"),
)


def explain(name: str, module: str, error: ImportError) -> ImportError:
    """Return the error to raise for a public name whose module could not be imported."""
    if "module named 'tlc59." in str(error):
        for start, package in _PACKAGES:
            if module.startswith(start):
                return ImportError("%s is not installed: mip install tlc59's %s" % (name, package))
    return error
