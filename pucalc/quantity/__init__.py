"""From text such as `2.8+j7.5 %` to numbers with units, for files and command lines alike."""
