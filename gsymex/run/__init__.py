"""One search and its result, counting and compiling; the choice of back end."""
