"""Points the ROS wheels' CMake files at this Python's headers; they name their build machine's."""

import re
import sys
import sysconfig
from pathlib import Path

import numpy as np

includes = f'"{sysconfig.get_paths()["include"]};{np.get_include()}"'
for path in Path(sys.prefix).glob("share/*/cmake/*generator_pyExport.cmake"):
    path.write_text(re.sub(r'"[^"\n]*/include/python3[^"\n]*"', lambda _: includes, path.read_text()))
