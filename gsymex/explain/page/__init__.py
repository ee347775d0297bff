"""Groups and solutions as HTML, with no outside resources. Whatever comes from a model stays text."""
